import { z } from "zod";
import type { ComplexData } from "../circuits/kernels/complex-data.js";
import { checkOptions, showValue, wrongArgument } from "../extension/index.js";
import type { Complex } from "../math/index.js";
import { isWholeNumber } from "../math/integers.js";
import { seedOption } from "./arguments.js";
import type { AfterMeasurement, Amplitudes, Readout } from "./engine.js";
import { type Mask, maskOption } from "./mask.js";
import { type LayoutOptions, layoutOptions, readMatrix } from "./matrices.js";
import {
  type ReadOptions,
  readOptions,
  readRange,
  toAmplitudes,
  type WriteOptions,
  writeOptions,
  writeRange,
} from "./ranges.js";
import {
  afterOption,
  afterParityOption,
  collapse,
  innerProducts,
  marginals,
  matrixExpectations,
  measure,
} from "./readout.js";
import { StateVectorSampler } from "./sampler.js";
import { type SlicingOptions, slicingOptions } from "./slicing.js";
import { type StorageOptions, Store, storageOptions } from "./store.js";
import { collapseSubVector, randomsWithin, type SubVector, subVectorOption } from "./sub-vector.js";
import { storeOf, Vectors } from "./vectors.js";

export interface StateVectorOptions extends StorageOptions, SlicingOptions {}

export interface VectorMeasureOptions<After = AfterMeasurement> {
  /** Your own random number, in [0, 1). */
  readonly random?: number;
  /** In place of `random`. With neither, every call draws its own. */
  readonly seed?: number;
  /** What becomes of the state; "collapse" by default. "reset" also returns the qubits to 0. */
  readonly after?: After;
}

const draw = { random: z.number().optional(), seed: seedOption };

const schemas = {
  storage: z.object({ ...storageOptions, ...slicingOptions }),
  read: z.object(readOptions),
  write: z.object(writeOptions),
  probabilities: z.object({ mask: maskOption }),
  measure: z.object({ ...draw, after: afterOption, subVector: subVectorOption }),
  collapse: z.object({ squaredNorm: z.number().positive().optional() }),
  measureParity: z.object({ ...draw, after: afterParityOption }),
  expectation: z.object(layoutOptions),
};

function createStore(numQubits: number, options: StateVectorOptions | undefined): Store {
  const checked = checkOptions(schemas.storage, options, "StateVector");
  return Store.create("StateVector", { numQubits, size: 1, precision: checked.precision }, checked);
}

/** 2^n amplitudes in an engine's memory, until `dispose()`, `using` or the collector frees them. */
export class StateVector extends Vectors {
  /** |0...0>. */
  constructor(numQubits: number, options?: StateVectorOptions);
  constructor(source: number | Store, options?: StateVectorOptions) {
    super(source instanceof Store ? source : createStore(source, options));
  }

  /** This process among those that share the state; 0 without a `comm`. */
  get rank(): number {
    return storeOf(this).sharing?.rank ?? 0;
  }

  get numRanks(): number {
    return storeOf(this).sharing?.numRanks ?? 1;
  }

  /** A state with a copy of 2^n amplitudes, which it does not normalize. */
  static from(amplitudes: ComplexData, options?: StateVectorOptions): StateVector {
    const { precision } = checkOptions(schemas.storage, options, "StateVector.from");
    const parts = toAmplitudes("StateVector.from", amplitudes, precision);
    const numQubits = Math.log2(parts.length / 2);
    if (!isWholeNumber(numQubits, 1)) {
      throw wrongArgument(
        "StateVector.from",
        `needs 2, 4, 8 or more amplitudes, a power of 2, but got ${parts.length / 2}`,
      );
    }
    const state = new StateVector(numQubits, options);
    try {
      return state.setAmplitudes(parts);
    } catch (error) {
      state.dispose();
      throw error;
    }
  }

  clone(): StateVector {
    return Reflect.construct(StateVector, [storeOf(this).clone()]);
  }

  /** A copy, interleaved and in the state's precision; by default of all, in the order of the index bits. */
  amplitudes(options?: ReadOptions): Amplitudes {
    return readRange(storeOf(this), checkOptions(schemas.read, options, "amplitudes"));
  }

  /** Overwrites as many amplitudes as are given. */
  setAmplitudes(amplitudes: ComplexData, options?: WriteOptions): this {
    writeRange(storeOf(this), amplitudes, checkOptions(schemas.write, options, "setAmplitudes"));
    return this;
  }

  /** A copy of this rank's amplitudes: those whose highest index bits spell its rank. */
  rankSlice(): Amplitudes {
    return storeOf(this).forReading().sharing?.readSlice() ?? this.amplitudes();
  }

  /** Overwrites the whole state, each rank giving its own slice. */
  setRankSlice(amplitudes: ComplexData): this {
    const parts = toAmplitudes("setRankSlice", amplitudes, this.precision);
    const { sharing } = storeOf(this).forWriting();
    if (sharing) {
      sharing.writeSlice(parts);
      return this;
    }
    if (parts.length === 2 * 2 ** this.numQubits) return this.setAmplitudes(parts);
    throw wrongArgument("setRankSlice", `needs ${2 ** this.numQubits} amplitudes, but got ${parts.length / 2}`);
  }

  /**
   * Lends this rank's amplitudes, with no copy, until `borrower` returns. It passes `loan` to a native addon, which
   * opens it with ketwork_state.h. Index bit `n` is the qubit `wireOrdering[n]`.
   */
  borrow<Result>(borrower: (loan: object) => Result): Result {
    if (typeof borrower !== "function") {
      throw wrongArgument("borrow", `needs a function, but got ${showValue(borrower)}`);
    }
    return storeOf(this).forWriting().lend(borrower);
  }

  /** For each value of `qubits`, the sum of the squared amplitudes that the mask selects. */
  probabilities(qubits?: readonly number[], options?: { readonly mask?: Mask }): Float64Array {
    return marginals(storeOf(this), qubits, checkOptions(schemas.probabilities, options, "probabilities").mask);
  }

  squaredNorm(): number {
    return this.probabilities([])[0];
  }

  /**
   * Keeps the part in which `qubits` spell `outcome`, and normalizes it. Returns the squared norm that it had. For a
   * sub-vector, `squaredNorm` is that of the outcome in the whole state.
   */
  collapse(qubits: readonly number[], outcome: number, options?: { readonly squaredNorm?: number }): number {
    const { squaredNorm } = checkOptions(schemas.collapse, options, "collapse");
    if (squaredNorm !== undefined) return collapseSubVector(storeOf(this), { qubits, outcome }, squaredNorm);
    return collapse(storeOf(this), { qubits, isParity: false }, outcome)[0];
  }

  /** As `collapse`, for the part in which an even (0) or an odd (1) number of `qubits` is 1. */
  collapseParity(qubits: readonly number[], parity: number): number {
    return collapse(storeOf(this), { qubits, isParity: true }, parity)[0];
  }

  /** Returns the value that `qubits` spell. A `subVector` takes a `random` that falls in it, and `after: "none"`. */
  measure(
    qubits: readonly number[],
    options?: VectorMeasureOptions & { readonly subVector?: Omit<SubVector, "index"> },
  ): number {
    const { subVector, ...checked } = checkOptions(schemas.measure, options, "measure");
    if (!subVector) return this.#measure({ qubits, isParity: false }, checked);
    if (checked.random === undefined || checked.after !== "none") {
      throw wrongArgument(
        "measure",
        'needs `random` and after: "none" for a sub-vector; collapse all the parts yourself',
      );
    }
    const [random] = randomsWithin("measure", Float64Array.of(checked.random), subVector, this.squaredNorm());
    return this.#measure({ qubits, isParity: false }, { ...checked, random });
  }

  /** Measures the product of Z on `qubits`: 0 for the eigenvalue +1, and 1 for -1. */
  measureParity(qubits: readonly number[], options?: VectorMeasureOptions<"none" | "collapse">): number {
    return this.#measure({ qubits, isParity: true }, checkOptions(schemas.measureParity, options, "measureParity"));
  }

  createSampler(): StateVectorSampler {
    return new StateVectorSampler(storeOf(this));
  }

  /** <ψ|M|ψ>, for a dense matrix that need not be Hermitian. */
  expectation(matrix: ComplexData, targets: readonly number[], options?: LayoutOptions): Complex {
    const checked = checkOptions(schemas.expectation, options, "expectation");
    const bits = storeOf(this).bitsOf("expectation", targets);
    const [re, im] = matrixExpectations(storeOf(this), bits, [readMatrix("expectation", matrix, bits.length, checked)]);
    return { re, im };
  }

  /** <this|ket>, qubit by qubit whatever their wire orderings. */
  innerProduct(ket: StateVector): Complex {
    if (!(ket instanceof StateVector)) {
      throw wrongArgument("innerProduct", `needs a StateVector, but got ${showValue(ket)}`);
    }
    const [re, im] = innerProducts(storeOf(this), storeOf(ket));
    return { re, im };
  }

  #measure(readout: Readout, { random, seed, after }: z.output<typeof schemas.measure>): number {
    return measure(storeOf(this), readout, { randoms: random === undefined ? undefined : [random], seed, after })[0];
  }
}
