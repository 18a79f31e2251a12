import { z } from "zod";
import { type FermionMapping, type FermionMappingChoice, withMapping } from "../../chemistry/mapping/mapping.js";
import { checkOptions, type Runtime, runtimeOption } from "../../extension/index.js";
import { complex } from "../../math/complex.js";
import { Random, Tensor } from "../../math/index.js";
import { type Operator, toOperator } from "../../operators/operator.js";
import { assertClose } from "../assertions.js";
import { type ConformanceCheck, check } from "../check.js";

const schema = z.object({ runtime: runtimeOption });

/** Trees over a number of modes that is no power of two are where mappings go wrong. */
const MODE_COUNTS = [1, 2, 3, 4, 5, 6, 7, 8, 11, 12, 13];

function assertZero(operator: Operator, what: string): void {
  for (const { coefficient, factors } of operator.pauliTerms()) {
    assertClose(Math.hypot(coefficient.re, coefficient.im), 0, 1e-9, `the size of ${factors || "1"} in ${what}`);
  }
}

function annihilators(mapping: FermionMapping, numModes: number): Operator[] {
  const words = mapping.majoranas(numModes);
  return Array.from({ length: numModes }, (_, p) =>
    words[2 * p + 1]
      .mul(complex(0, 1))
      .add(words[2 * p])
      .mul(0.5),
  );
}

function checkAnticommutators(mapping: FermionMapping, numModes: number): void {
  const all = annihilators(mapping, numModes);
  const anticommutator = (left: Operator, right: Operator) => left.mul(right).add(right.mul(left));
  for (const [p, first] of all.entries()) {
    for (const [q, second] of all.entries()) {
      assertZero(anticommutator(first, second), `{a${p}, a${q}} of ${numModes} modes`);
      assertZero(anticommutator(first, second.dag()).sub(Number(p === q)), `{a${p}, a†${q}} - δ of ${numModes} modes`);
    }
  }
}

function checkAgainstProducts(mapping: FermionMapping, numModes: number): void {
  const random = new Random(numModes);
  const all = annihilators(mapping, numModes);
  let expected = toOperator(0.7, "the kit");
  const [hpq, hpqrs] = [2, 4].map((rank) => {
    const tensor = Tensor.complex(new Array(rank).fill(numModes));
    for (let index = 0; index < tensor.size; index++) {
      const modes = tensor.shape.map((_, axis) => Math.floor(index / numModes ** axis) % numModes);
      const value = complex(random.normal(), random.normal());
      tensor.set(modes, value);
      const factors = modes.map((mode, axis) => (axis < rank / 2 ? all[mode].dag() : all[mode]));
      expected = expected.add(factors.reduce((product, factor) => product.mul(factor)).mul(value));
    }
    return tensor;
  });
  assertZero(mapping.map({ coreEnergy: 0.7, hpq, hpqrs }).sub(expected), "`map` less the sum of products");
}

/** Checks a fermion mapping against the algebra of fermions. */
export function fermionMappingConformance(
  mapping: FermionMappingChoice,
  options?: { readonly runtime?: Runtime },
): ConformanceCheck[] {
  const { runtime } = checkOptions(schema, options, "fermionMappingConformance");
  const forSizes = (name: string, sizes: readonly number[], body: (made: FermionMapping, size: number) => void) =>
    check(name, () => {
      for (const size of sizes) withMapping({ fermionToSpin: mapping, runtime }, (made) => body(made, size));
    });
  return [
    forSizes("obeys the anticommutation relations", MODE_COUNTS, checkAnticommutators),
    forSizes("maps complex integrals with no symmetry to the sum of their products", [1, 2, 5], checkAgainstProducts),
  ];
}
