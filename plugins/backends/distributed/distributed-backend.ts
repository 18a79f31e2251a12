import {
  Backend,
  type BackendCapabilities,
  type Circuit,
  MAX_LISTED_SHOTS,
  type Outcomes,
  type SampleRequest,
  type Workload,
} from "../../../core/circuits/index.js";
import type { Communicator } from "../../../core/comm/index.js";
import { type JobControl, KetworkError } from "../../../core/extension/index.js";
import type { Amplitudes } from "../../../core/statevector/index.js";
import type { StateHandle } from "../../../native/statevector/engine.js";
import { runWhole, runWholeAsync } from "../../../native/statevector/engine-backend.js";
import { createSliced } from "../../../native/statevector/sliced/create.js";
import { mostQubits, type Placement } from "../../../native/statevector/sliced/placement.js";
import { SlicedState } from "../../../native/statevector/sliced/sliced-state.js";

export interface DistributedSettings {
  readonly placement: Placement;
  readonly isSingle: boolean;
  readonly memory: boolean;
  /** In the state's precision. */
  readonly initialSlice?: Amplitudes;
}

export class DistributedBackend extends Backend {
  readonly capabilities: BackendCapabilities;
  override readonly comm: Communicator;
  readonly #settings: DistributedSettings;

  constructor(comm: Communicator, settings: DistributedSettings) {
    super();
    this.comm = comm;
    this.#settings = settings;
    const bytesFor = (numQubits: number): number => (settings.isSingle ? 8 : 16) * 2 ** numQubits;
    const maxQubits = mostQubits(settings.placement.settings, bytesFor(0));
    const { memory } = settings;
    this.capabilities = { maxQubits, feedback: true, excitations: true, noise: "sampled", bytesFor, memory };
  }

  override withComm(comm: Communicator): DistributedBackend {
    return new DistributedBackend(comm, this.#settings);
  }

  /** The engine's own shots start from |0...0>. */
  override canSample(): boolean {
    return this.#settings.initialSlice === undefined;
  }

  override refusal(workload: Workload): string | undefined {
    const { initialSlice, memory } = this.#settings;
    if (initialSlice && workload.circuit.operations.some(({ kind }) => kind === "initialize")) {
      return "starts from `initialSlice`, so the program cannot give its qubits amplitudes of their own";
    }
    if (memory && (workload.shots ?? 0) > MAX_LISTED_SHOTS) {
      return `lists at most ${MAX_LISTED_SHOTS} shots in \`memory\``;
    }
    return super.refusal(workload);
  }

  override sample(circuit: Circuit, request: SampleRequest): Outcomes {
    return runWhole(this.#settings.placement.engine, this.#createHandle(circuit.numQubits, true), circuit, request);
  }

  override async sampleAsync(circuit: Circuit, request: SampleRequest, control: JobControl): Promise<Outcomes> {
    const { engine } = this.#settings.placement;
    return runWholeAsync(engine, this.#createHandle(circuit.numQubits, true), circuit, { ...request, ...control });
  }

  override createState(numQubits: number, _qpuId?: number, isScratch = false): SlicedState {
    const { placement, initialSlice } = this.#settings;
    if (initialSlice) this.#checkFits(initialSlice, numQubits);
    const state = new SlicedState(placement, this.#createHandle(numQubits, isScratch), numQubits);
    try {
      if (initialSlice) state.setRankSlice(initialSlice);
      return state;
    } catch (error) {
      state.dispose();
      throw error;
    }
  }

  #checkFits(slice: Amplitudes, numQubits: number): void {
    const expected = 2 ** numQubits / this.comm.size;
    if (slice.length === 2 * expected) return;
    throw new KetworkError(
      "INVALID_OPTION",
      `The program has ${numQubits} qubits, so on ${this.comm.size} rank(s) initialSlice needs ${expected} ` +
        `amplitudes, but it has ${slice.length / 2}.`,
    );
  }

  #createHandle(numQubits: number, isScratch: boolean): StateHandle {
    const { placement, isSingle } = this.#settings;
    const { sliced } = placement.engine;
    return createSliced(placement, this.comm, (slicing) => sliced.createState(slicing, numQubits, isSingle, isScratch));
  }
}
