import { kernel, sample } from "ketwork";
import {
  doubleExcitation,
  getNumUccgsdParameters,
  getNumUccsdParameters,
  getOperatorPool,
  getUccsdExcitations,
  hartreeFock,
  singleExcitation,
  uccgsd,
  uccsd,
  uccsdAnsatz,
} from "ketwork/solvers";
import { expect, test } from "vitest";
import { Random } from "../../../core/math/index.js";
import { generatorTerms, rotationsOf } from "../../../core/solvers/ansatz/generator.js";
import { expectClose } from "../../support/expectations.js";
import { failure } from "../../support/failure.js";
import { range } from "../../support/random-ansatz.js";
import { randomAmplitudes } from "../../support/random-circuits.js";
import { ReferenceState, referenceAmplitudes } from "../../support/reference-backend.js";
import { annihilate, create } from "./hamiltonians.js";

const I = { re: 0, im: 1 };
const START = randomAmplitudes(new Random(1), 6);

/** exp(generator) on six qubits, by its series. The generators here are real. */
function exponentiate(generator, vector) {
  const { data } = generator.toMatrix([2, 2, 2, 2, 2, 2]);
  let [sum, term] = [[...vector], [...vector]];
  for (let order = 1; order < 25; order++) {
    const row = (part) =>
      range(64).reduce(
        (total, column) => total + data[128 * (part >> 1) + 2 * column] * term[2 * column + (part & 1)],
        0,
      );
    term = term.map((_, part) => row(part) / order);
    sum = sum.map((value, part) => value + term[part]);
  }
  return sum;
}

function generatorOf(theta, [p, q, r, s]) {
  const move =
    r === undefined ? create(p).mul(annihilate(q)) : create(r).mul(create(s)).mul(annihilate(q)).mul(annihilate(p));
  return move.sub(move.dag()).mul(theta / 2);
}

function after(subKernel) {
  const operations = kernel((k) => k.call(subKernel(k.qubits(6))))().toCircuit().operations;
  return referenceAmplitudes({
    numQubits: 6,
    operations: [{ kind: "initialize", amplitudes: START, targets: range(6) }, ...operations],
  });
}

test.each(range(20))("an excitation is the exponential of its fermionic generator, in any order (%i)", (seed) => {
  const orbitals = new Random(seed).shuffle(range(6)).slice(0, seed < 4 ? 2 : 4);
  const excitation = orbitals.length === 2 ? singleExcitation : doubleExcitation;
  expectClose(
    after((q) => excitation(q, 0.9, ...orbitals)),
    exponentiate(generatorOf(0.9, orbitals), START),
  );
});

test.each([
  [2, 0],
  [3, 1],
  [4, 2],
])("uccsd is the product of its excitations for %i electrons with spin %i", (electrons, spin) => {
  const excitations = Object.values(getUccsdExcitations(electrons, 6, spin)).flat();
  const thetas = excitations.map((_, n) => Math.sin(n + 1));
  const expected = excitations.reduce(
    (state, orbitals, n) => exponentiate(generatorOf(thetas[n], orbitals), state),
    START,
  );
  expectClose(
    after((q) => uccsd(q, thetas, electrons, spin)),
    expected,
  );
  const byHand = kernel((k) => k.call(uccsd(k.call(hartreeFock(6, electrons, spin)), thetas, electrons, spin)));
  expect(uccsdAnsatz(6, electrons, spin)(thetas).operations).toEqual(byHand().toCircuit().operations);
});

test("uccgsd applies the operators of its pool", () => {
  const pool = getOperatorPool("uccgsd", { numOrbitals: 3 });
  const thetas = pool.map((_, n) => Math.sin(n + 1));
  const expected = pool.reduce((state, operator, n) => exponentiate(operator.mul(I).mul(thetas[n]), state), START);
  expectClose(
    after((q) => uccgsd(q, thetas)),
    expected,
  );
});

test("a pool's operator becomes few excitations, whose product is its exponential to first order", () => {
  const scale = 1e-5;
  for (const operator of getOperatorPool("spin-complement-gsd", { numOrbitals: 3 })) {
    const rotations = rotationsOf(generatorTerms(operator.mul(scale), "It"));
    expect(rotations.length).toBeLessThanOrEqual(4);
    const state = new ReferenceState(6);
    state.apply([{ kind: "initialize", amplitudes: START, targets: range(6) }, ...rotations]);
    expectClose(state.data, exponentiate(operator.mul(scale), START), 1e-9);
  }
});

test("the pools have CUDA-Q Solvers 0.6.0's sizes and signs", () => {
  const [single, , double] = getOperatorPool("uccsd", { numQubits: 4, numElectrons: 2 });
  const weights = (operator) =>
    Object.fromEntries(operator.pauliTerms().map((term) => [term.factors, term.coefficient.re]));
  expect(weights(single)).toEqual({ "Y0 Z1 X2": 0.5, "X0 Z1 Y2": -0.5 });
  expect(weights(double)).toMatchObject({ "X0 X1 X2 Y3": 0.125, "Y0 Y1 Y2 X3": -0.125 });
  expect([getNumUccsdParameters(4, 8), getNumUccsdParameters(3, 6, 1), getNumUccgsdParameters(4)]).toEqual([26, 8, 9]);
  expect([{ onlySingles: true }, { onlyDoubles: true }].map((only) => getNumUccgsdParameters(4, only))).toEqual([6, 3]);
  expect(getOperatorPool("qaoa", { numQubits: 3 })).toHaveLength(30);
});

test("a four-electron triplet fills spin orbitals 0, 1, 2 and 4", () => {
  expect(sample(hartreeFock(8, 4, 2)).mostProbable()).toBe("11101000");
  expect(getUccsdExcitations(4, 8, 2).singlesBeta).toEqual([
    [1, 3],
    [1, 5],
    [1, 7],
  ]);
});

test("impossible systems and wrong counts are refused", () => {
  for (const attempt of [
    () => hartreeFock(6, 3),
    () => getUccsdExcitations(3, 6),
    () => getOperatorPool("uccsd", { numQubits: 6, numElectrons: 3 }),
    () => hartreeFock(4, 4, 2),
    () => hartreeFock(5, 2),
  ]) {
    expect(attempt).toThrow(failure("INVALID_ARGUMENT", /There is no state/));
  }
  expect(() => uccsd(range(4), [0, 0], 2)).toThrow(failure("INVALID_ARGUMENT", /must have 3 numbers, but has 2/));
  expect(() => singleExcitation(range(4), 0.1, 1, 1)).toThrow(failure("INVALID_QUBIT"));
});
