import { distanceFromIdentity, effectOf, pauliMatrix, pauliWeights, pauliWordsOf, scaled, sizeOf } from "./matrices.js";

/** One of the Pauli words that a channel may apply. Letter `n` acts on its target `n`. */
export interface PauliError {
  readonly probability: number;
  readonly word: string;
}

/** One of the unitaries that a channel may apply, laid out as its Kraus operators are. */
export interface UnitaryError {
  readonly probability: number;
  readonly matrix: Float64Array;
}

const ROUNDING = 1e-15;

/** Entry (first, second) of the process matrix in the Pauli basis, which is the same for all choices of operators. */
function processEntry(weights: readonly Float64Array[], first: number, second: number): number {
  let [re, im] = [0, 0];
  for (const row of weights) {
    re += row[2 * first] * row[2 * second] + row[2 * first + 1] * row[2 * second + 1];
    im += row[2 * first + 1] * row[2 * second] - row[2 * first] * row[2 * second + 1];
  }
  return Math.hypot(re, im);
}

function findPaulis(kraus: readonly Float64Array[], numQubits: number): PauliError[] | undefined {
  const weights = kraus.map(pauliWeights);
  const errors: PauliError[] = [];
  for (const [index, word] of pauliWordsOf(numQubits).entries()) {
    for (let other = 0; other < index; other++) {
      if (processEntry(weights, index, other) > ROUNDING) return undefined;
    }
    const probability = processEntry(weights, index, index);
    if (probability > ROUNDING ** 2) errors.push({ probability, word });
  }
  return errors;
}

function findMixture(kraus: readonly Float64Array[]): UnitaryError[] | undefined {
  const errors: UnitaryError[] = [];
  for (const operator of kraus) {
    const effect = effectOf(operator);
    const probability = effect[0];
    if (distanceFromIdentity(effect, probability) >= 16 * ROUNDING * probability) return undefined;
    errors.push({ probability, matrix: scaled(operator, probability ** -0.5) });
  }
  return errors;
}

/** A map from density matrices to density matrices that keeps the trace. `channels` makes them. */
export class Channel {
  readonly name: string;
  readonly numQubits: number;
  /** Row-major with real and imaginary parts interleaved; the first target is the most significant. None is zero. */
  readonly kraus: readonly Float64Array[];
  #paulis?: { readonly found?: readonly PauliError[] };
  #mixture?: { readonly found?: readonly UnitaryError[] };

  /**
   * Takes complete operators, and the Pauli errors that they stand for if those are known.
   * @internal
   */
  constructor(name: string, kraus: readonly Float64Array[], paulis?: readonly PauliError[]) {
    this.name = name;
    this.numQubits = Math.log2(sizeOf(kraus[0]));
    this.kraus = kraus.filter((operator) => operator.some((part) => part !== 0));
    if (paulis) this.#paulis = { found: paulis };
  }

  /** If it applies a random Pauli word, those that can come up, the identity among them. */
  get paulis(): readonly PauliError[] | undefined {
    this.#paulis ??= { found: findPaulis(this.kraus, this.numQubits) };
    return this.#paulis.found;
  }

  /** If it applies a random unitary with chances that do not depend on the state, those that can come up. */
  get mixture(): readonly UnitaryError[] | undefined {
    this.#mixture ??= {
      found:
        this.paulis?.map(({ probability, word }) => ({ probability, matrix: pauliMatrix(word) })) ??
        findMixture(this.kraus),
    };
    return this.#mixture.found;
  }
}

/** The chances that a measurement records the wrong bit. The qubit is left as the true outcome has it. */
export class ReadoutError {
  /** @internal */
  constructor(
    readonly zeroAsOne: number,
    readonly oneAsZero: number,
  ) {}
}
