import { ok } from "node:assert";
import { z } from "zod";
import { checkOptions, type Runtime, runtimeOption } from "../../extension/index.js";
import { findLogicalOperators } from "../../qec/codes/logical-operators.js";
import { rowsOf } from "../../qec/codes/pauli-rows.js";
import {
  type Code,
  type CodeChoice,
  codes,
  demFromMemoryCircuit,
  type NoiseRates,
  sampleMemoryCircuit,
} from "../../qec/index.js";
import { assertEqual } from "../assertions.js";
import { type ConformanceCheck, check } from "../check.js";
import { findDistance } from "./distance.js";

export interface CodeConformanceOptions {
  /** The fewest faults of its memory circuit that may go unseen and flip an observable. Not checked unless given. */
  readonly circuitDistance?: number;
  /** The states that its distances hold for: only "0" for a code against bit flips. Both by default. */
  readonly guards?: readonly ("0" | "+")[];
  readonly runtime?: Runtime;
}

const schema = z.object({
  circuitDistance: z.int().min(1).optional(),
  guards: z
    .array(z.enum(["0", "+"]))
    .min(1)
    .default(["0", "+"]),
  runtime: runtimeOption,
});

type Settings = z.output<typeof schema>;

function assertKeepsState(code: Code, state: "0" | "1" | "+" | "-", runtime?: Runtime): void {
  const { detections, data } = sampleMemoryCircuit(code, { rounds: 3, state, shots: 64, seed: 0, runtime });
  ok(!detections.data.some(Boolean), `A detector fired without noise, from the state "${state}".`);
  if (!code.isCss) return;
  const logicals = state === "0" || state === "1" ? code.observablesZ : code.observablesX;
  const expected = new Array(code.numLogicalQubits).fill(state === "0" || state === "+" ? 0 : 1);
  for (const row of data.toArray()) {
    assertEqual([...logicals.multiply(row)], expected, `the logical values of "${state}"`);
  }
}

function assertDistance(code: Code, claimed: number, noise: number | NoiseRates, { guards, runtime }: Settings): void {
  for (const state of guards) {
    const half = state === "0" ? "z" : "x";
    const options = { rounds: typeof noise === "number" ? 2 : 1, noise, state, runtime };
    const model = demFromMemoryCircuit(code, { ...options, detectors: code.isCss ? half : "all" });
    const found = findDistance(model.toMatrices(), claimed - 1);
    ok(found === undefined, `Expected a distance of ${claimed}, but ${found} errors flip the state "${state}" unseen.`);
  }
}

/**
 * Checks a code and its memory circuit. The searches for light logical errors are bounded, so they prove no distance.
 */
export function codeConformance(choice: CodeChoice, options?: CodeConformanceOptions): ConformanceCheck[] {
  const settings = checkOptions(schema, options, "codeConformance");
  const { circuitDistance, runtime } = settings;
  const make = (): Code => codes.in(runtime).resolve(choice).instance;
  const { distance } = make();
  const checks = [
    check("is the same each time it is made", () => {
      const [first, second] = [make(), make()].map((code) => [
        rowsOf(code.parity),
        rowsOf(code.pauliObservables),
        code.schedule,
      ]);
      assertEqual(second, first, "the second code");
    }),
    check("has observables for each of its logical qubits, and at least one", () => {
      const { parity, numQubits, numLogicalQubits } = make();
      assertEqual(
        numLogicalQubits,
        findLogicalOperators(rowsOf(parity), numQubits).z.length,
        "the number of observables",
      );
      ok(numLogicalQubits > 0, "The stabilizers leave no logical qubit.");
    }),
    check("keeps each logical state without noise", () => {
      const code = make();
      for (const state of ["0", "1", "+", "-"] as const) assertKeepsState(code, state, runtime);
    }),
  ];
  if (distance) {
    checks.push(
      check("shows no logical error lighter than its distance", () =>
        assertDistance(make(), distance, { data: 0.01 }, settings),
      ),
    );
  }
  if (circuitDistance) {
    checks.push(
      check("shows no fault lighter than its circuit distance", () =>
        assertDistance(make(), circuitDistance, 0.001, settings),
      ),
    );
  }
  return checks;
}
