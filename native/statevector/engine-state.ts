import { type Outcomes, SimulationState, type StateOperation } from "../../core/circuits/index.js";
import type { JobControl } from "../../core/extension/index.js";
import type { Complex } from "../../core/math/index.js";
import type { PauliWords } from "../../core/operators/index.js";
import { awaitNativeJob } from "../job.js";
import { encodeGates } from "./encode.js";
import type { Engine, StateHandle } from "./engine.js";
import { observableFor } from "./observable-cache.js";

/** Work on fewer amplitudes than this is over before a thread could start, so the Async forms do it in place. */
const BRIEF_WORK = 2 ** 16;

export class EngineState extends SimulationState {
  override readonly takesExcitations = true;
  numQubits: number;
  protected readonly engine: Engine;
  protected handle: StateHandle;

  constructor(engine: Engine, handle: StateHandle, numQubits: number) {
    super();
    this.numQubits = numQubits;
    this.engine = engine;
    this.handle = handle;
  }

  addQubits(count: number): void {
    const wider = this.engine.copy(this.handle, this.numQubits + count);
    this.engine.disposeState(this.handle);
    this.handle = wider;
    this.numQubits += count;
  }

  apply(operations: readonly StateOperation[]): void {
    this.engine.apply(this.handle, encodeGates(operations));
  }

  override async applyAsync(operations: readonly StateOperation[], control: JobControl): Promise<void> {
    const code = encodeGates(operations);
    if (this.isBrief(code.length / 16)) return this.engine.apply(this.handle, code);
    return awaitNativeJob(() => this.engine.applyAsync(this.handle, code), control);
  }

  probabilities(qubits: readonly number[]): Float64Array {
    return this.engine.probabilities(this.handle, qubits);
  }

  override async probabilitiesAsync(qubits: readonly number[], control: JobControl): Promise<Float64Array> {
    if (this.isBrief(1)) return this.probabilities(qubits);
    return awaitNativeJob(() => this.engine.probabilitiesAsync(this.handle, qubits), control);
  }

  collapse(qubit: number, value: 0 | 1, probability: number): void {
    this.engine.collapse(this.handle, qubit, value, probability);
  }

  override async collapseAsync(qubit: number, value: 0 | 1, probability: number, control: JobControl): Promise<void> {
    if (this.isBrief(1)) return this.collapse(qubit, value, probability);
    return awaitNativeJob(() => this.engine.collapseAsync(this.handle, qubit, value, probability), control);
  }

  sample(qubits: readonly number[], shots: number, seed: number): Outcomes {
    return { numBits: qubits.length, ...this.engine.sample(this.handle, qubits, shots, seed) };
  }

  override async sampleAsync(
    qubits: readonly number[],
    shots: number,
    seed: number,
    control: JobControl,
  ): Promise<Outcomes> {
    if (this.isBrief(Math.min(shots, 64))) return this.sample(qubits, shots, seed);
    const tally = await awaitNativeJob(() => this.engine.sampleAsync(this.handle, qubits, shots, seed), control);
    return { numBits: qubits.length, ...tally };
  }

  expectations(words: PauliWords): Float64Array {
    return this.engine.expectations(this.handle, observableFor(this.engine, words));
  }

  override async expectationsAsync(words: PauliWords, control: JobControl): Promise<Float64Array> {
    if (this.isBrief(words.offsets.length)) return this.expectations(words);
    const engine = this.engine;
    return awaitNativeJob(() => engine.expectationsAsync(this.handle, observableFor(engine, words)), control);
  }

  amplitude(bits: string): Complex {
    const [re, im] = this.amplitudes(Number.parseInt([...bits].reverse().join(""), 2), 1);
    return { re, im };
  }

  amplitudes(start: number, count: number): Float64Array | Float32Array {
    return this.engine.read(this.handle, start, count);
  }

  amplitudesAt(indices: Float64Array): Float64Array {
    return this.engine.readAt(this.handle, indices);
  }

  clone(): EngineState {
    return this.adopt(this.engine.copy(this.handle, this.numQubits));
  }

  override async cloneAsync(control: JobControl): Promise<EngineState> {
    if (this.isBrief(1)) return this.clone();
    const copy = await awaitNativeJob(() => this.engine.copyAsync(this.handle, this.numQubits), control);
    return this.adopt(copy);
  }

  dispose(): void {
    this.engine.disposeState(this.handle);
  }

  /** Wraps a copy of this state. */
  protected adopt(handle: StateHandle): EngineState {
    return new EngineState(this.engine, handle, this.numQubits);
  }

  protected isBrief(sweeps: number): boolean {
    return sweeps * 2 ** this.numQubits <= BRIEF_WORK;
  }
}
