import { KetworkError } from "../extension/errors.js";
import type { JobControl } from "../extension/job.js";
import type { Circuit } from "./circuit.js";
import type { Outcomes } from "./outcomes.js";
import type { SimulationState } from "./simulation-state.js";

export interface BackendCapabilities {
  /** The widest circuit that it can run here. */
  readonly maxQubits: number;
  /** Whether `sample` takes resets, conditions, and gates after a measurement. */
  readonly feedback: boolean;
}

export interface SampleRequest {
  readonly shots: number;
  /** An integer from 0 to 2^53 - 1. */
  readonly seed: number;
  readonly qpuId: number;
}

/**
 * Runs circuits. A backend writes `sample`, or only `sampleAsync` if it is remote. A simulator adds `createState`,
 * which gives it exact `observe`, `getState` and `k.measure`.
 */
export abstract class Backend {
  abstract readonly capabilities: BackendCapabilities;

  /** How many jobs can run side by side; each QPU has a queue. */
  readonly numQpus: number = 1;

  /** Returns the circuit's classical bits at the end of each shot. */
  sample?(circuit: Circuit, request: SampleRequest): Outcomes;

  /** Returns |0...0>. */
  createState?(numQubits: number, qpuId: number): SimulationState;

  async sampleAsync(circuit: Circuit, request: SampleRequest, _control: JobControl): Promise<Outcomes> {
    if (!this.sample) throw new KetworkError("INVALID_PLUGIN", "A backend must have `sample` or `sampleAsync`.");
    return this.sample(circuit, request);
  }
}
