import { z } from "zod";
import { checkQubits } from "../circuits/check-operation.js";
import type { Program } from "../circuits/index.js";
import type { ComplexData } from "../circuits/kernels/complex-data.js";
import { toCircuit } from "../circuits/kernels/kernel.js";
import { checkOptions, type Device, KetworkError, showValue, wrongArgument } from "../extension/index.js";
import type { Precision } from "../math/precision.js";
import { type ControlOptions, checkList, controlOptions } from "./arguments.js";
import { NAMED_STATES, type NamedState, type VectorOperation } from "./engine.js";
import { type BitPair, reorderOperations, swapOperations, withTheRest } from "./index-bits.js";
import { type Mask, maskOption, NO_MASK } from "./mask.js";
import { type MatrixOptions, matrixOperations, matrixOptions, operandsOf, readMatrix } from "./matrices.js";
import { pauliRotation, pauliWordsFor } from "./paulis.js";
import { type PermutationOptions, permutationFor } from "./permutations.js";
import type { Store } from "./store.js";

const schemas = {
  matrix: z.object(matrixOptions),
  rotation: z.object(controlOptions),
  swap: z.object({ mask: maskOption }),
  permute: z.object({ type: z.enum(["gather", "scatter"]).default("gather") }),
};

/** For the other files of this folder. */
export let storeOf: (vectors: Vectors) => Store;

/**
 * What a state vector and a batch have in common. In every list of qubits the first is the least significant bit of
 * a matrix's index or of an outcome. A batch's results are those of member 0, then of member 1, and so on.
 */
export abstract class Vectors implements Disposable {
  readonly numQubits: number;
  readonly precision: Precision;
  /** Where the amplitudes are. */
  readonly device: Device;
  readonly #store: Store;

  static {
    storeOf = (vectors) => vectors.#store;
  }

  /** @internal */
  protected constructor(store: Store) {
    this.#store = store;
    this.numQubits = store.shape.numQubits;
    this.precision = store.shape.precision;
    this.device = store.device;
  }

  initialize(kind: NamedState = "zero"): this {
    if (!NAMED_STATES.includes(kind)) {
      throw wrongArgument("initialize", `needs one of ${NAMED_STATES.join(", ")}, but got ${showValue(kind)}`);
    }
    this.#store.forWriting().initialize(kind);
    return this;
  }

  /** The matrix need not be unitary. */
  applyMatrix(matrix: ComplexData, targets: readonly number[], options?: MatrixOptions): this {
    const checked = checkOptions(schemas.matrix, options, "applyMatrix");
    const operands = operandsOf("applyMatrix", targets, checked, this.numQubits);
    const entries = readMatrix("applyMatrix", matrix, targets.length, checked);
    return this.#apply(matrixOperations(entries, operands, checked.type));
  }

  /** exp(+i angle P), where letter `n` of `word` acts on `targets[n]`. */
  applyPauliRotation(angle: number, targets: readonly number[], word: string, options?: ControlOptions): this {
    const checked = checkOptions(schemas.rotation, options, "applyPauliRotation");
    return this.#apply([pauliRotation("applyPauliRotation", { ...checked, angle, targets, word }, this.numQubits)]);
  }

  /** Amplitude `n` of the targets becomes `diagonal[n]` times amplitude `permutation[n]`. */
  applyPermutation(permutation: ArrayLike<number>, targets: readonly number[], options?: PermutationOptions): this {
    const checked = permutationFor(this.#store, permutation, targets, options);
    this.#store.forWriting().permute(checked);
    return this;
  }

  /** Applies the gates of a kernel or circuit that neither measures nor resets. Its qubit `n` is qubit `n` here. */
  applyCircuit(program: Program): this {
    const { numQubits, operations } = toCircuit(program);
    if (numQubits > this.numQubits) {
      throw new KetworkError(
        "INVALID_QUBIT",
        `The circuit has ${numQubits} qubits, but the state has ${this.numQubits}.`,
      );
    }
    return this.#apply(
      operations.flatMap((operation) => {
        if ("controls" in operation) return operation;
        if (operation.kind === "barrier") return [];
        throw new KetworkError(
          "UNSUPPORTED",
          `applyCircuit takes only gates, but the circuit has "${operation.kind}".`,
        );
      }),
    );
  }

  /** The squared norms of the parts in which an even and an odd number of `qubits` is 1. */
  parityProbabilities(qubits: readonly number[]): Float64Array {
    return this.#store.forReading().parityWeights(this.#store.bitsOf("parityProbabilities", qubits));
  }

  /** <ψ|P|ψ> for each string, written as "X0 Z2" or, with qubit 0 first, as "XIZ". */
  pauliExpectations(strings: readonly string[]): Float64Array {
    return this.#store.forReading().pauliExpectations(pauliWordsFor("pauliExpectations", strings, this.#store));
  }

  /** The qubit at each index bit; at first 0, 1, 2 and so on. */
  get wireOrdering(): number[] {
    return this.#store.wireOrdering;
  }

  /** Renames the qubits, so that index bit `n` is qubit `ordering[n]`. No amplitude moves. */
  reassignWireOrdering(ordering: readonly number[]): this {
    this.#store.forReading();
    checkQubits("reassignWireOrdering", ordering, this.numQubits);
    checkList("reassignWireOrdering", "qubits", ordering, this.numQubits);
    this.#store.wireOrdering = ordering;
    return this;
  }

  /** Exchanges index bits in the amplitudes that the mask selects. The wire ordering stays, so the state changes. */
  swapIndexBits(pairs: readonly BitPair[], options?: { readonly mask?: Mask }): this {
    const { mask = NO_MASK } = checkOptions(schemas.swap, options, "swapIndexBits");
    this.#store.forWriting().apply(swapOperations(pairs, mask, this.numQubits));
    return this;
  }

  /**
   * Moves index bits together with their qubits, so that only the layout changes. To "gather", the default, bit `n`
   * comes from bit `permutation[n]`, and bits left out follow in rising order. To "scatter", it goes there.
   */
  permuteIndexBits(permutation: readonly number[], options?: { readonly type?: "gather" | "scatter" }): this {
    const { type } = checkOptions(schemas.permute, options, "permuteIndexBits");
    checkQubits("permuteIndexBits", permutation, this.numQubits);
    if (type === "scatter") checkList("permuteIndexBits", "index bits to scatter", permutation, this.numQubits);
    const before = this.wireOrdering;
    const sources =
      type === "gather" ? withTheRest(permutation, this.numQubits) : before.map((_, bit) => permutation.indexOf(bit));
    const after = sources.map((bit) => before[bit]);
    this.#store.forWriting().apply(reorderOperations(before, after));
    this.#store.wireOrdering = after;
    return this;
  }

  dispose(): void {
    this.#store.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #apply(operations: readonly VectorOperation[]): this {
    this.#store.forWriting().apply(operations.map((operation) => this.#store.place(operation)));
    return this;
  }
}
