import { type Outcomes, operationName, SimulationState, type StateOperation } from "../../../core/circuits/index.js";
import {
  type JobControl,
  KetworkError,
  type Runtime,
  runSteps,
  runStepsWithin,
} from "../../../core/extension/index.js";
import type { PauliWords } from "../../../core/operators/index.js";
import { ShotStream, type StabilizerProgram } from "../../../core/qec/index.js";
import { awaitNativeJob } from "../../../native/job.js";
import { nativeStabilizer, type Support, type TableauHandle } from "../../../native/stabilizer/index.js";
import { lowerOperations } from "./lower-circuit.js";
import { findNonClifford } from "./lower-gates.js";
import { type RowReader, Tally } from "./tally.js";

const ONE_WORD = Uint32Array.of(0, 1);
const LETTER_Z = Uint8Array.of(2);

function lowerChecked(operations: readonly StateOperation[]): StabilizerProgram {
  const culprit = findNonClifford(operations);
  if (!culprit) return lowerOperations(operations).program;
  const rule = 'The backend "stabilizer" runs only Clifford gates and Pauli noise';
  const message = `${rule}, and this ${operationName(culprit)} is not one.`;
  throw new KetworkError("UNSUPPORTED", `${message} Choose another backend.`);
}

function addOffset({ offset }: Support): RowReader {
  return (row, bits) => bits.set(row.map((byte, index) => byte ^ offset[index]));
}

function noAmplitudes(): never {
  throw new KetworkError("UNSUPPORTED", 'A stabilizer tableau has no amplitudes. Use the backend "statevector".');
}

export class TableauState extends SimulationState {
  readonly #native = nativeStabilizer();
  readonly #runtime: Runtime;
  readonly #tableau: TableauHandle;
  numQubits: number;

  constructor(numQubits: number, runtime: Runtime, tableau?: TableauHandle) {
    super();
    this.numQubits = numQubits;
    this.#runtime = runtime;
    this.#tableau = tableau ?? this.#native.createTableau(numQubits);
  }

  addQubits(count: number): void {
    this.#native.addQubits(this.#tableau, count);
    this.numQubits += count;
  }

  apply(operations: readonly StateOperation[]): void {
    this.#native.apply(this.#tableau, lowerChecked(operations));
  }

  override async applyAsync(operations: readonly StateOperation[], control: JobControl): Promise<void> {
    const program = lowerChecked(operations);
    await awaitNativeJob(() => this.#native.applyAsync(this.#tableau, program), control);
  }

  probabilities(qubits: readonly number[]): Float64Array {
    if (qubits.length === 1) {
      const [z] = this.#native.expectations(this.#tableau, ONE_WORD, Uint32Array.from(qubits), LETTER_Z);
      return Float64Array.of((1 + z) / 2, (1 - z) / 2);
    }
    const { offset, starts, flips } = this.#native.support(this.#tableau, Uint32Array.from(qubits));
    const values = new Set([offset.reduceRight((high, byte) => 256 * high + byte, 0)]);
    const [first] = values;
    for (let generator = 1; generator < starts.length; generator++) {
      const mask = flips
        .subarray(starts[generator - 1], starts[generator])
        .reduce((sum, place) => sum | (1 << place), 0);
      if (!values.has(first ^ mask)) for (const value of [...values]) values.add(value ^ mask);
    }
    const chances = new Float64Array(2 ** qubits.length);
    for (const value of values) chances[value] = 1 / values.size;
    return chances;
  }

  collapse(qubit: number, value: 0 | 1): void {
    this.#native.collapse(this.#tableau, qubit, value);
  }

  sample(qubits: readonly number[], shots: number, seed: number): Outcomes {
    const support = this.#native.support(this.#tableau, Uint32Array.from(qubits));
    const tally = runSteps(this.#tallyOf(support, qubits.length, seed).draw(shots));
    return tally.toOutcomes(qubits.length, addOffset(support));
  }

  override async sampleAsync(
    qubits: readonly number[],
    shots: number,
    seed: number,
    control: JobControl,
  ): Promise<Outcomes> {
    const { signal } = control;
    const support = await awaitNativeJob(() => this.#native.supportAsync(this.#tableau, Uint32Array.from(qubits)), {
      signal,
    });
    const tally = await runStepsWithin(this.#tallyOf(support, qubits.length, seed).draw(shots), control);
    return tally.toOutcomes(qubits.length, addOffset(support));
  }

  expectations({ offsets, qubits, letters }: PauliWords): Float64Array {
    return this.#native.expectations(this.#tableau, offsets, qubits, letters);
  }

  amplitude = noAmplitudes;
  amplitudes = noAmplitudes;

  clone(): TableauState {
    return new TableauState(this.numQubits, this.#runtime, this.#native.cloneTableau(this.#tableau));
  }

  dispose(): void {
    this.#native.disposeTableau(this.#tableau);
  }

  /** Each generator of the support is an error that happens half the time. */
  #tallyOf({ starts, flips }: Support, numBits: number, seed: number): Tally {
    const errors = {
      checks: { rows: numBits, columnOffsets: starts, rowIndices: flips },
      observables: { rows: 0, columnOffsets: new Uint32Array(starts.length), rowIndices: new Uint32Array(0) },
      priors: new Float64Array(starts.length - 1).fill(0.5),
    };
    return new Tally(ShotStream.ofErrors(errors, { seed, runtime: this.#runtime }), "detections");
  }
}
