import type { Communicator } from "../comm/index.js";
import { type Choice, defineExtensionPoint, type JobControl, KetworkError, type Resolved } from "../extension/index.js";
import { hasNoise, needsFeedback } from "./analysis.js";
import { type Capacity, widthRefusal } from "./capacity.js";
import type { Circuit } from "./circuit.js";
import type { Differentiator, PauliSum } from "./differentiator.js";
import type { Outcomes } from "./outcomes.js";
import type { SimulationState } from "./simulation-state.js";

export interface BackendCapabilities extends Capacity {
  /** Whether `sample` takes resets, conditions, and gates after a measurement. */
  readonly feedback: boolean;
  /** Unless this is set, `sample` is given the Pauli rotations of each excitation in its place. */
  readonly excitations?: boolean;
  /**
   * How it runs channels and readout errors, if it can. With "sampled" each shot draws its own errors, and a live
   * state may be given a Kraus operator as a "unitary". With "exact" its live state is a `MixedState`.
   */
  readonly noise?: "sampled" | "exact";
  /** Whether its live states drop weight to stay small. Results then report their `discardedWeight`. */
  readonly truncates?: boolean;
  /** Whether the results of `sample` list every shot in `memory`. */
  readonly memory?: boolean;
}

export interface SampleRequest {
  readonly shots: number;
  /** An integer from 0 to 2^53 - 1. */
  readonly seed: number;
  readonly qpuId: number;
}

/** What a backend is about to be asked for. */
export interface Workload {
  readonly circuit: Circuit;
  /** Whether `circuit` is only the start of a kernel, up to its first `k.measure`. */
  readonly isPartial: boolean;
  /** Whether the job works on a live state, and so needs `createState`. */
  readonly needsState: boolean;
  /** Whether a noise model is in force. Its channels are in `circuit`, but more may be yet to come. */
  readonly hasNoiseModel?: boolean;
  /** Absent if the answer must be exact. */
  readonly shots?: number;
}

/** Why a backend cannot run noise for an exact answer or for shots; undefined if it can. */
export function noiseRefusal({ noise }: BackendCapabilities, isExact: boolean): string | undefined {
  if (noise === undefined) return 'cannot simulate noise; "statevector" and "density-matrix" can';
  if (noise === "exact" || !isExact) return undefined;
  return 'only samples noise, so it has no exact answer or state; use "density-matrix", or observe with `shots`';
}

/**
 * Runs circuits. A backend writes `sample`, or only `sampleAsync` if it is remote. A simulator adds `createState`,
 * which gives it exact `observe`, `getState` and `k.measure`; if `canSample` is always false, it needs no `sample`.
 */
export abstract class Backend {
  abstract readonly capabilities: BackendCapabilities;

  /** How many jobs can run side by side; each QPU has a queue. */
  readonly numQpus: number = 1;

  /** For a backend whose every job is run by several processes together. It also has `withComm`. */
  declare readonly comm?: Communicator;

  /** This backend on one job's own communicator, which core makes once the ranks agree on the job and its seed. */
  withComm?(comm: Communicator): Backend;

  /** Returns the circuit's classical bits at the end of each shot. */
  sample?(circuit: Circuit, request: SampleRequest): Outcomes;

  /** Returns |0...0>. */
  createState?(numQubits: number, qpuId: number): SimulationState;
  /** @internal A scratch state is disposed of before its job ends. */
  createState?(numQubits: number, qpuId: number, isScratch: boolean): SimulationState;

  /** The adjoint method, for a simulator that has it. */
  createDifferentiator?(hamiltonian: PauliSum, qpuId: number): Differentiator;

  /** Names another backend to do the job in this one's place, as `auto` does. */
  delegate?(workload: Workload): Resolved<Backend>;

  /** Whether `sample` takes this circuit. One that it does not is run branch by branch on a state. */
  canSample(circuit: Circuit): boolean {
    return this.capabilities.feedback || !needsFeedback(circuit.operations);
  }

  /** Why it cannot do the job, as the rest of a sentence that starts with its name; undefined if it can. */
  refusal({ circuit, needsState, hasNoiseModel, shots }: Workload): string | undefined {
    const tooWide = widthRefusal(this.capabilities, circuit.numQubits);
    if (tooWide !== undefined) return tooWide;
    const tooNoisy = noiseRefusal(this.capabilities, needsState && shots === undefined);
    if (tooNoisy !== undefined && (hasNoiseModel || hasNoise(circuit.operations))) return tooNoisy;
    if (this.createState) return undefined;
    if (needsState) return "only samples circuits, but getState, k.measure and observe without shots need a simulator";
    if (this.capabilities.feedback || !needsFeedback(circuit.operations)) return undefined;
    return "measures only at the end, but the program has a reset, a condition or a gate after a measurement";
  }

  async sampleAsync(circuit: Circuit, request: SampleRequest, _control: JobControl): Promise<Outcomes> {
    if (!this.sample) throw new KetworkError("INVALID_PLUGIN", "A backend must have `sample` or `sampleAsync`.");
    return this.sample(circuit, request);
  }
}

/** Each backend's options under its name. A plugin adds its own by declaration merging. */
// biome-ignore lint/suspicious/noEmptyInterface: plugins fill it in
export interface BackendOptions {}

export type BackendChoice = Choice<Backend, BackendOptions>;

export const backends = defineExtensionPoint<Backend, [], BackendOptions>({
  name: "backends",
  noun: "backend",
  isInstance: (value) => value instanceof Backend,
});
