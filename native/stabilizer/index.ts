import type { JobControl } from "../../core/extension/index.js";
import type { DemInstructions, ShotSource, StabilizerProgram } from "../../core/qec/index.js";
import { nativeDomain } from "../addon.js";
import { awaitNativeJob, type WithAsync } from "../job.js";

type SamplerHandle = { readonly brand: unique symbol };
export type TableauHandle = { readonly brand: unique symbol };

/** What the CPU addon and the CUDA addon both have. */
export type SamplingFunctions = WithAsync<{
  draw(sampler: SamplerHandle, seed: number, firstBatch: number, shots: number): void;
}> & {
  createCircuitSampler(program: StabilizerProgram, keepsMeasurements: boolean): SamplerHandle;
  take(sampler: SamplerHandle, table: number, target: Uint8Array): void;
  disposeSampler(sampler: SamplerHandle): void;
};

/** The values that some qubits can have, all equally likely: `offset` plus any sum of the generators. */
export interface Support {
  /** Packed as bits. */
  readonly offset: Uint8Array;
  /** Generator `g` flips the places `flips[starts[g]]` up to `flips[starts[g + 1]]`. */
  readonly starts: Uint32Array;
  readonly flips: Uint32Array;
}

type Columns = [numRows: number, starts: Uint32Array, rows: Uint32Array];

type StabilizerFunctions = SamplingFunctions &
  WithAsync<{
    analyze(program: StabilizerProgram, decompose: boolean, approximateDisjoint: boolean): DemInstructions;
    apply(tableau: TableauHandle, program: StabilizerProgram): void;
    support(tableau: TableauHandle, qubits: Uint32Array): Support;
  }> & {
    createModelSampler(chances: Float64Array, ...detectorsAndObservables: [...Columns, ...Columns]): SamplerHandle;
    createTableau(numQubits: number): TableauHandle;
    cloneTableau(tableau: TableauHandle): TableauHandle;
    addQubits(tableau: TableauHandle, count: number): void;
    collapse(tableau: TableauHandle, qubit: number, value: 0 | 1): void;
    expectations(tableau: TableauHandle, offsets: Uint32Array, qubits: Uint32Array, letters: Uint8Array): Float64Array;
    disposeTableau(tableau: TableauHandle): void;
  };

export function nativeStabilizer(): StabilizerFunctions {
  return nativeDomain("stabilizer");
}

const TABLES = { detections: 0, observables: 1, measurements: 2 } as const;

export class NativeShotSource implements ShotSource {
  readonly #functions: SamplingFunctions;
  readonly #handle: SamplerHandle;

  constructor(
    functions: SamplingFunctions,
    handle: SamplerHandle,
    readonly parallelBatches: number,
  ) {
    this.#functions = functions;
    this.#handle = handle;
  }

  draw(seed: number, firstBatch: number, shots: number): void {
    this.#functions.draw(this.#handle, seed, firstBatch, shots);
  }

  drawAsync(seed: number, firstBatch: number, shots: number, { signal }: JobControl): Promise<void> {
    return awaitNativeJob(() => this.#functions.drawAsync(this.#handle, seed, firstBatch, shots), { signal });
  }

  take(table: keyof typeof TABLES, target: Uint8Array): void {
    this.#functions.take(this.#handle, TABLES[table], target);
  }

  dispose(): void {
    this.#functions.disposeSampler(this.#handle);
  }
}
