import {
  Backend,
  type BackendCapabilities,
  type Circuit,
  type Outcomes,
  type PauliSum,
  type SampleRequest,
} from "../../core/circuits/index.js";
import type { JobControl } from "../../core/extension/index.js";
import { bytesPerComplex, type Precision } from "../../core/math/index.js";
import { awaitNativeJob } from "../job.js";
import { encodeProgram } from "./encode.js";
import type { Engine, StateHandle } from "./engine.js";
import { EngineDifferentiator } from "./engine-differentiator.js";
import { EngineState } from "./engine-state.js";

interface Settings {
  readonly precision: Precision;
  readonly numQpus: number;
}

/** Takes all the shots of a circuit on a new state, and disposes of that. */
export function runWhole(
  engine: Engine,
  state: StateHandle,
  circuit: Circuit,
  { shots, seed }: SampleRequest,
): Outcomes {
  try {
    return { numBits: circuit.numBits, ...engine.runProgram(state, encodeProgram(circuit), shots, seed) };
  } finally {
    engine.disposeState(state);
  }
}

export async function runWholeAsync(
  engine: Engine,
  state: StateHandle,
  circuit: Circuit,
  request: SampleRequest & JobControl,
): Promise<Outcomes> {
  try {
    const start = () => engine.runProgramAsync(state, encodeProgram(circuit), request.shots, request.seed);
    return { numBits: circuit.numBits, ...(await awaitNativeJob(start, request)) };
  } finally {
    engine.disposeState(state);
  }
}

/** Runs circuits on any engine. QPU n is its device n. */
export class EngineBackend extends Backend {
  readonly capabilities: BackendCapabilities;
  override readonly numQpus: number;
  readonly #engine: Engine;
  readonly #isSingle: boolean;

  constructor(engine: Engine, { precision, numQpus }: Settings) {
    super();
    this.#engine = engine;
    this.#isSingle = precision === "single";
    this.numQpus = numQpus;
    const bytesFor = (numQubits: number): number => bytesPerComplex(precision) * 2 ** numQubits;
    const maxQubits = Math.floor(Math.log2(engine.memory() / bytesFor(0)));
    this.capabilities = { maxQubits, feedback: true, excitations: true, noise: "sampled", bytesFor };
  }

  override sample(circuit: Circuit, request: SampleRequest): Outcomes {
    return runWhole(this.#engine, this.#createHandle(circuit.numQubits, request.qpuId, true), circuit, request);
  }

  override async sampleAsync(circuit: Circuit, request: SampleRequest, control: JobControl): Promise<Outcomes> {
    const state = this.#createHandle(circuit.numQubits, request.qpuId, true);
    return runWholeAsync(this.#engine, state, circuit, { ...request, ...control });
  }

  override createDifferentiator(hamiltonian: PauliSum, qpuId: number): EngineDifferentiator {
    return new EngineDifferentiator(this.#engine, hamiltonian, this.#isSingle, qpuId);
  }

  override createState(numQubits: number, qpuId: number, isScratch = false): EngineState {
    return new EngineState(this.#engine, this.#createHandle(numQubits, qpuId, isScratch), numQubits);
  }

  #createHandle(numQubits: number, qpuId: number, isScratch: boolean): StateHandle {
    return this.#engine.createState(numQubits, this.#isSingle, qpuId, isScratch);
  }
}
