import { z } from "zod";
import type { ComplexData } from "../circuits/kernels/complex-data.js";
import { checkOptions, showValue, wrongArgument } from "../extension/index.js";
import { numberList } from "../math/lists.js";
import { checkIndices, checkList, type RandomOptions, randomOptions } from "./arguments.js";
import type { AfterMeasurement, Amplitudes } from "./engine.js";
import { batchMaskOption, type Mask } from "./mask.js";
import {
  type LayoutOptions,
  layoutOptions,
  type Matrices,
  type MatrixOptions,
  matrixOperations,
  matrixOptions,
  operandsOf,
  readMatrices,
} from "./matrices.js";
import {
  type MemberOption,
  memberOption,
  type ReadOptions,
  readOptions,
  readRange,
  type WriteOptions,
  writeOptions,
  writeRange,
} from "./ranges.js";
import {
  afterOption,
  afterParityOption,
  collapse,
  innerProducts,
  type MemberValues,
  marginals,
  matrixExpectations,
  measure,
} from "./readout.js";
import { type StorageOptions, Store, storageOptions } from "./store.js";
import { storeOf, Vectors } from "./vectors.js";

export interface BatchMatrixOptions extends MatrixOptions {
  /** Which of the matrices each member gets. By default member `n` gets matrix `n`. */
  readonly indices?: ArrayLike<number>;
}

export interface BatchMeasureOptions<After = AfterMeasurement> extends RandomOptions {
  /** What becomes of the states; "collapse" by default. "reset" also returns the qubits to 0. */
  readonly after?: After;
}

const schemas = {
  storage: z.object(storageOptions),
  matrices: z.object({ ...matrixOptions, indices: numberList.optional() }),
  read: z.object({ ...readOptions, ...memberOption }),
  write: z.object({ ...writeOptions, ...memberOption }),
  probabilities: z.object({ mask: batchMaskOption }),
  measure: z.object({ ...randomOptions, after: afterOption }),
  measureParity: z.object({ ...randomOptions, after: afterParityOption }),
  expectations: z.object(layoutOptions),
};

function createStore(numQubits: number, size: number, options: StorageOptions | undefined): Store {
  const checked = checkOptions(schemas.storage, options, "BatchedStateVector");
  return Store.create("BatchedStateVector", { numQubits, size, precision: checked.precision }, checked);
}

/** State vectors of one width, worked on in parallel. The methods are those of `StateVector`, for every member. */
export class BatchedStateVector extends Vectors {
  readonly batchSize: number;

  /** Every member is |0...0>. */
  constructor(numQubits: number, batchSize: number, options?: StorageOptions);
  constructor(source: number | Store, batchSize: number, options?: StorageOptions) {
    super(source instanceof Store ? source : createStore(source, batchSize, options));
    this.batchSize = batchSize;
  }

  clone(): BatchedStateVector {
    return Reflect.construct(BatchedStateVector, [storeOf(this).clone(), this.batchSize]);
  }

  /** Applies a matrix of its own to each member. `applyMatrix` applies one to all. */
  applyMatrices(matrices: Matrices, targets: readonly number[], options?: BatchMatrixOptions): this {
    const owner = "applyMatrices";
    const store = storeOf(this);
    const checked = checkOptions(schemas.matrices, options, owner);
    const operands = operandsOf(owner, targets, checked, this.numQubits);
    const sequences = readMatrices(owner, matrices, targets.length, checked).map((entries) =>
      matrixOperations(entries, operands, checked.type).map((operation) => store.place(operation)),
    );
    const { indices = new Uint32Array(sequences.length).map((_, member) => member) } = checked;
    checkList(owner, `${checked.indices ? "indices" : "matrices"}, one for each state`, indices, this.batchSize);
    checkIndices(owner, "indices", indices, sequences.length);
    store.forWriting().applyChosen(sequences, Uint32Array.from(indices));
    return this;
  }

  amplitudes(options?: ReadOptions & MemberOption): Amplitudes {
    return readRange(storeOf(this), checkOptions(schemas.read, options, "amplitudes"));
  }

  /** Without `member`, the amplitudes are dealt out in equal runs, one to each state. */
  setAmplitudes(amplitudes: ComplexData, options?: WriteOptions & MemberOption): this {
    writeRange(storeOf(this), amplitudes, checkOptions(schemas.write, options, "setAmplitudes"));
    return this;
  }

  /** The mask has one value for all members, or one for each. */
  probabilities(qubits?: readonly number[], options?: { readonly mask?: Mask<MemberValues> }): Float64Array {
    return marginals(storeOf(this), qubits, checkOptions(schemas.probabilities, options, "probabilities").mask);
  }

  squaredNorms(): Float64Array {
    return this.probabilities([]);
  }

  /** Takes one outcome for all members, or one for each. If any is impossible, no member changes. */
  collapse(qubits: readonly number[], outcomes: MemberValues): Float64Array {
    return collapse(storeOf(this), { qubits, isParity: false }, outcomes);
  }

  collapseParity(qubits: readonly number[], parities: MemberValues): Float64Array {
    return collapse(storeOf(this), { qubits, isParity: true }, parities);
  }

  measure(qubits: readonly number[], options?: BatchMeasureOptions): Float64Array {
    return measure(storeOf(this), { qubits, isParity: false }, checkOptions(schemas.measure, options, "measure"));
  }

  measureParity(qubits: readonly number[], options?: BatchMeasureOptions<"none" | "collapse">): Float64Array {
    const checked = checkOptions(schemas.measureParity, options, "measureParity");
    return measure(storeOf(this), { qubits, isParity: true }, checked);
  }

  /** For each member, the expectation of each dense matrix, interleaved. */
  expectations(matrices: Matrices, targets: readonly number[], options?: LayoutOptions): Float64Array {
    const checked = checkOptions(schemas.expectations, options, "expectations");
    const bits = storeOf(this).bitsOf("expectations", targets);
    return matrixExpectations(storeOf(this), bits, readMatrices("expectations", matrices, bits.length, checked));
  }

  /** <member n of this|member n of kets>, interleaved. */
  innerProducts(kets: BatchedStateVector): Float64Array {
    if (kets instanceof BatchedStateVector) return innerProducts(storeOf(this), storeOf(kets));
    throw wrongArgument("innerProducts", `needs a BatchedStateVector, but got ${showValue(kets)}`);
  }
}
