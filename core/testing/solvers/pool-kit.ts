import { ok } from "node:assert";
import { z } from "zod";
import { checkOptions, type Runtime, runtimeOption } from "../../extension/index.js";
import { type Operator, spin } from "../../operators/index.js";
import { generatorTerms } from "../../solvers/ansatz/generator.js";
import { type OperatorPool, type OperatorPoolChoice, operatorPools } from "../../solvers/index.js";
import { assertEqual } from "../assertions.js";
import { type ConformanceCheck, check } from "../check.js";

export interface OperatorPoolConformanceOptions {
  /** The qubits that its operators must stay within. */
  readonly numQubits?: number;
  /** Whether every operator keeps the number of qubits that are 1. False by default. */
  readonly conservesParticles?: boolean;
  readonly runtime?: Runtime;
}

const schema = z.object({
  numQubits: z.int().min(1).optional(),
  conservesParticles: z.boolean().default(false),
  runtime: runtimeOption,
});

function assertConservesParticles(operator: Operator, index: number): void {
  const count = Array.from({ length: operator.numModes }, (_, qubit) => spin.z(qubit)).reduce((sum, z) => sum.add(z));
  const change = operator.mul(count).sub(count.mul(operator)).pauliTerms();
  const isZero = change.every(({ coefficient: { re, im } }) => Math.hypot(re, im) < 1e-12);
  ok(isZero, `Expected operator ${index} to keep the number of particles, but ${operator} does not.`);
}

/** `pool` is `{ name, ...options }`, or the operators themselves. */
export function operatorPoolConformance(
  pool: OperatorPoolChoice,
  options?: OperatorPoolConformanceOptions,
): ConformanceCheck[] {
  const { numQubits, conservesParticles, runtime } = checkOptions(schema, options, "operatorPoolConformance");
  const generate = (): OperatorPool => operatorPools.in(runtime).resolve(pool).instance;
  const checkEach = (name: string, body: (operator: Operator, index: number) => void): ConformanceCheck =>
    check(name, () => generate().forEach(body));
  const checks = [
    check("has operators", () => ok(generate().length > 0, "Expected at least one operator.")),
    check("gives the same operators in the same order each time", () =>
      assertEqual(generate().map(String), generate().map(String), "the second pool"),
    ),
    checkEach("has only Hermitian and anti-Hermitian operators that change a state", (operator, index) => {
      const terms = generatorTerms(operator, `Operator ${index}`);
      ok(terms.length > 0, `Expected operator ${index} to be more than a number, but got ${operator}.`);
    }),
  ];
  if (conservesParticles) checks.push(checkEach("keeps the number of particles", assertConservesParticles));
  if (numQubits === undefined) return checks;
  const fits = checkEach(`stays within ${numQubits} qubits`, ({ numModes }, index) =>
    ok(numModes <= numQubits, `Expected operator ${index} to fit, but it acts on qubit ${numModes - 1}.`),
  );
  return [...checks, fits];
}
