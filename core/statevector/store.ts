import { checkQubits } from "../circuits/check-operation.js";
import {
  type Device,
  type DeviceChoice,
  deviceOption,
  KetworkError,
  type Runtime,
  runtimeOption,
} from "../extension/index.js";
import { checkWholeNumber, range } from "../math/integers.js";
import { type Precision, precisionOption } from "../math/precision.js";
import { type BatchShape, type Sharing, stateVectorEngines, type VectorBatch, type VectorOperation } from "./engine.js";
import type { SlicingOptions } from "./slicing.js";

export interface StorageOptions {
  /** "double" by default. */
  readonly precision?: Precision;
  /** "auto" by default. */
  readonly device?: DeviceChoice;
  readonly runtime?: Runtime;
}

export const storageOptions = {
  precision: precisionOption.default("double"),
  device: deviceOption,
  runtime: runtimeOption,
};

const MAX_BATCH_SIZE = 2 ** 24;

export function checkOperationQubits(
  owner: string,
  { targets, controls }: Pick<VectorOperation, "targets" | "controls">,
  numQubits: number,
): void {
  checkQubits(owner, [...targets, ...controls.map((control) => control.qubit)], numQubits);
}

/** An engine's batch, with the index bit at which each qubit is, and a guard on its use. */
export class Store {
  readonly shape: BatchShape;
  readonly device: Device;
  readonly sharing?: Sharing;
  /** Rises with every change of the amplitudes. */
  version = 0;
  #batch?: VectorBatch;
  #isBusy = false;
  /** Undefined while qubit `n` is index bit `n`. */
  #bits?: readonly number[];

  constructor(shape: BatchShape, batch: VectorBatch) {
    this.shape = shape;
    this.device = batch.device;
    this.sharing = batch.sharing;
    this.#batch = batch;
  }

  static create(
    owner: string,
    shape: BatchShape,
    { runtime, precision, ...options }: StorageOptions & SlicingOptions,
  ): Store {
    checkWholeNumber(`The number of qubits of ${owner}`, shape.numQubits, 1, 2 ** 31 - 1);
    checkWholeNumber(`The size of ${owner}`, shape.size, 1, MAX_BATCH_SIZE);
    return new Store(shape, stateVectorEngines.in(runtime).get("native", shape, options));
  }

  forReading(): VectorBatch {
    if (!this.#batch) {
      throw new KetworkError("DISPOSED", "This state vector was disposed of. Read what you need before `dispose()`.");
    }
    if (this.#isBusy) throw new KetworkError("BUSY", "An updater is working on this state vector; await it first.");
    return this.#batch;
  }

  forWriting(): VectorBatch {
    this.version++;
    return this.forReading();
  }

  /** Refuses every other use until `work` has settled. */
  async reserve<Result>(work: (batch: VectorBatch) => Promise<Result>): Promise<Result> {
    const batch = this.forWriting();
    this.#isBusy = true;
    try {
      return await work(batch);
    } catch (error) {
      this.sharing?.leave(error);
      throw error;
    } finally {
      this.#isBusy = false;
    }
  }

  /** The qubit at each index bit. */
  get wireOrdering(): number[] {
    const qubits = range(this.shape.numQubits);
    return qubits.map((bit) => this.#bits?.indexOf(bit) ?? bit);
  }

  set wireOrdering(qubits: readonly number[]) {
    const bits = qubits.map((_, qubit) => qubits.indexOf(qubit));
    this.#bits = bits.every((bit, qubit) => bit === qubit) ? undefined : bits;
  }

  /** Checks that `qubits` and `others` are in range and all differ, and returns the index bits of `qubits`. */
  bitsOf(owner: string, qubits: readonly number[], others?: readonly number[]): readonly number[] {
    checkQubits(owner, qubits, this.shape.numQubits);
    if (others?.length) checkQubits(owner, [...qubits, ...others], this.shape.numQubits);
    const bits = this.#bits;
    return bits ? qubits.map((qubit) => bits[qubit]) : qubits;
  }

  /** The same operation on index bits. Its qubits must have been checked. */
  place(operation: VectorOperation): VectorOperation {
    const bits = this.#bits;
    if (!bits) return operation;
    const controls = operation.controls.map(({ qubit, value }) => ({ qubit: bits[qubit], value }));
    return { ...operation, controls, targets: operation.targets.map((qubit) => bits[qubit]) };
  }

  clone(): Store {
    const copy = new Store(this.shape, this.forReading().clone());
    copy.#bits = this.#bits;
    return copy;
  }

  dispose(): void {
    this.#batch?.dispose();
    this.#batch = undefined;
  }
}
