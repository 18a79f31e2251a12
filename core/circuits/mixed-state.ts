import { KetworkError } from "../extension/errors.js";
import type { JobControl } from "../extension/job.js";
import type { ChannelOperation } from "./operations.js";
import { SimulationState, type StateOperation } from "./simulation-state.js";

/** What a density matrix can apply without drawing a random number. */
export type MixedOperation = StateOperation | ChannelOperation;

/** The live state of a backend whose `noise` is "exact": a density matrix, which takes channels as it takes gates. */
export abstract class MixedState extends SimulationState {
  abstract override apply(operations: readonly MixedOperation[]): void;

  abstract override densityMatrix(qubits: readonly number[]): Float64Array;

  /** `bits` has a 0 or 1 for each qubit, qubit 0 first. */
  abstract probability(bits: string): number;

  override async applyAsync(operations: readonly MixedOperation[], _control: JobControl): Promise<void> {
    this.apply(operations);
  }

  amplitude(): never {
    return this.amplitudes();
  }

  amplitudes(): never {
    const cure = "Use densityMatrix, probabilities or expectation.";
    throw new KetworkError("UNSUPPORTED", `This state is a density matrix, which has no amplitudes. ${cure}`);
  }
}
