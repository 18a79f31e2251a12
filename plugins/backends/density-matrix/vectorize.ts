import {
  type Channel,
  type ChannelOperation,
  gates,
  type MixedOperation,
  type ReversibleOperation,
  type StateOperation,
  type UnitaryOperation,
} from "../../../core/circuits/index.js";
import { conjugateInPlace } from "../../../core/math/index.js";
import { isDepolarizing, sideBySide, superoperatorOf } from "./superoperator.js";

// Qubit q of a density matrix is qubit 2q of a vector for its rows, and 2q + 1 for its columns. U ρ U† is then U on the
// former and conj(U) on the latter. Side by side, the two share a tile, and cost nothing while they are untouched.

const rowOf = (qubit: number): number => 2 * qubit;
const columnOf = (qubit: number): number => 2 * qubit + 1;

/** The engine takes any matrix as a "unitary". */
function matrixOn(matrix: Float64Array, targets: readonly number[]): UnitaryOperation {
  return { kind: "unitary", name: "superoperator", matrix, targets, controls: [] };
}

function conjugate(parts: ArrayLike<number>): Float64Array {
  return conjugateInPlace(new Float64Array(parts));
}

function moved(operation: ReversibleOperation, placeOf: (qubit: number) => number): ReversibleOperation {
  const controls = operation.controls.map(({ qubit, value }) => ({ qubit: placeOf(qubit), value }));
  return { ...operation, targets: operation.targets.map(placeOf), controls };
}

function conjugated(operation: ReversibleOperation): ReversibleOperation {
  if (operation.kind === "excitation") return operation;
  if (operation.kind === "exp-pauli") {
    const hasOddYs = operation.word.replaceAll(/[^Y]/g, "").length % 2 === 1;
    return hasOddYs ? operation : { ...operation, angle: -operation.angle };
  }
  const matrix = operation.kind === "gate" ? gates[operation.name].matrix(operation.angles) : operation.matrix;
  return { ...matrixOn(conjugate(matrix), operation.targets), controls: operation.controls };
}

function channelOnVector(channel: Channel, targets: readonly number[]): UnitaryOperation {
  return matrixOn(superoperatorOf(channel), [...targets.map(rowOf), ...targets.map(columnOf)]);
}

export function collapseOnVector(qubit: number, value: 0 | 1, probability: number): UnitaryOperation {
  const matrix = new Float64Array(32);
  matrix[30 * value] = 1 / probability;
  return matrixOn(matrix, [rowOf(qubit), columnOf(qubit)]);
}

const NO_NOISE = Float64Array.from({ length: 32 }, (_, at) => (at % 10 === 0 ? 1 : 0));

/**
 * Depolarizing noise on one qubit is held back until a wider gate needs the qubit. The one-qubit gates around it then
 * merge, and it joins the wider gate and that gate's own noise in one sparse real matrix.
 */
class Vectorizer {
  readonly #operations: StateOperation[] = [];
  readonly #held = new Map<number, Channel[]>();

  add(operation: MixedOperation): void {
    if (operation.kind === "channel") {
      this.#addChannel(operation);
    } else if (operation.kind === "initialize") {
      const { amplitudes, targets } = operation;
      this.#operations.push(
        { kind: "initialize", amplitudes, targets: targets.map(rowOf) },
        { kind: "initialize", amplitudes: conjugate(amplitudes), targets: targets.map(columnOf) },
      );
    } else if (operation.kind !== "barrier") {
      const qubits = [...operation.controls.map(({ qubit }) => qubit), ...operation.targets];
      if (qubits.length > 1) this.#release(qubits);
      this.#operations.push(moved(operation, rowOf), moved(conjugated(operation), columnOf));
    }
  }

  finish(): StateOperation[] {
    this.#release([...this.#held.keys()].sort((a, b) => a - b));
    return this.#operations;
  }

  #addChannel({ channel, targets }: ChannelOperation): void {
    if (targets.length === 1 && isDepolarizing(channel)) {
      this.#held.set(targets[0], [...(this.#held.get(targets[0]) ?? []), channel]);
      return;
    }
    this.#release(targets);
    this.#operations.push(channelOnVector(channel, targets));
  }

  /** Two qubits at a time: the engine would multiply a matrix on one into the gates before it, and make it dense. */
  #release(qubits: readonly number[]): void {
    for (let place = 0; place < qubits.length; place += 2) {
      const pair = qubits.slice(place, place + 2);
      const targets = pair.flatMap((qubit) => [rowOf(qubit), columnOf(qubit)]);
      const lists = pair.map((qubit) => this.#held.get(qubit) ?? []);
      for (let round = 0; lists.some((list) => round < list.length); round++) {
        const [first, second] = lists.map((list) => (round < list.length ? superoperatorOf(list[round]) : NO_NOISE));
        this.#operations.push(matrixOn(second ? sideBySide(first, second) : first, targets));
      }
      for (const qubit of pair) this.#held.delete(qubit);
    }
  }
}

/** The operations on the vector that do to it what these do to the density matrix. */
export function onVector(operations: readonly MixedOperation[]): StateOperation[] {
  const vectorizer = new Vectorizer();
  for (const operation of operations) vectorizer.add(operation);
  return vectorizer.finish();
}
