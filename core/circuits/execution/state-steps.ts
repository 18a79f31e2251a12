import { perform, type Step, type Steps } from "../../extension/steps.js";
import type { Random } from "../../math/random.js";
import type { PauliWords } from "../../operators/pauli-words.js";
import { withoutExcitations } from "../excitation.js";
import type { MixedOperation, MixedState } from "../mixed-state.js";
import { misread } from "../noise/measurement.js";
import type { MeasureOperation } from "../operations.js";
import type { Outcomes } from "../outcomes.js";
import type { SimulationState } from "../simulation-state.js";
import { intoZBasis } from "./basis-change.js";

/** There may be channels among them only if the state is mixed. */
export function* applyOperations(
  state: SimulationState,
  operations: readonly MixedOperation[],
  progress?: Step["progress"],
): Steps<void> {
  if (operations.length === 0) return;
  const target = state as MixedState;
  const accepted = state.takesExcitations ? operations : withoutExcitations(operations);
  yield {
    run: () => target.apply(accepted),
    runAsync: (control) => target.applyAsync(accepted, control),
    progress,
  };
}

export function expectationsOf(state: SimulationState, words: PauliWords): Steps<Float64Array> {
  return perform({
    run: () => state.expectations(words),
    runAsync: (control) => state.expectationsAsync(words, control),
  });
}

/** Draws shots of measurements on distinct qubits, the first as bit 0. The qubits are left turned into the Z basis. */
export function* drawShots(
  state: SimulationState,
  measurements: readonly MeasureOperation[],
  shots: number,
  random: Random,
): Steps<Outcomes> {
  const seed = random.seed();
  if (measurements.length === 0) return { numBits: 0, rows: new Uint8Array(0), counts: Float64Array.of(shots) };
  yield* applyOperations(state, measurements.flatMap(intoZBasis));
  const qubits = measurements.map((measurement) => measurement.qubit);
  const outcomes = yield* perform({
    run: () => state.sample(qubits, shots, seed),
    runAsync: (control) => state.sampleAsync(qubits, shots, seed, control),
  });
  return misread(outcomes, measurements, random);
}

export function cloneState(state: SimulationState): Steps<SimulationState> {
  return perform({ run: () => state.clone(), runAsync: (control) => state.cloneAsync(control) });
}
