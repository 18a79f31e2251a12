import { PAULI_LETTERS, type PauliWords } from "../operators/pauli-words.js";
import { gates, isDiagonalMatrix } from "./gates.js";
import type { MixedOperation } from "./mixed-state.js";

/** How what is being measured acts on a wire: as something that commutes with Z, or in any way. */
export type Reach = "diagonal" | "any";

/** The wires of an operation: those on which it commutes with Z, and the others. */
export interface Footprint {
  readonly diagonal: readonly number[];
  readonly changed: readonly number[];
}

/**
 * A measurement that is carried back through a circuit. An operation cancels against its own adjoint if it commutes
 * with that: where they share no wire, or are both diagonal on each that they share. So a layer of ZZ rotations widens
 * the cone by one neighbour, whatever their order.
 */
export class Cone {
  readonly #reaches = new Map<number, Reach>();
  #numChanged = 0;

  get wires(): number[] {
    return [...this.#reaches.keys()];
  }

  /** Whether no operation on this many wires could commute with it any more. */
  fills(numWires: number): boolean {
    return this.#numChanged === numWires;
  }

  commutesWith({ diagonal, changed }: Footprint): boolean {
    const reaches = this.#reaches;
    return diagonal.every((wire) => reaches.get(wire) !== "any") && changed.every((wire) => !reaches.has(wire));
  }

  reach(wire: number, how: Reach): void {
    if (this.#reaches.get(wire) === "any") return;
    this.#reaches.set(wire, how);
    if (how === "any") this.#numChanged++;
  }

  widen({ diagonal, changed }: Footprint): void {
    for (const wire of diagonal) this.reach(wire, "diagonal");
    for (const wire of changed) this.reach(wire, "any");
  }
}

/** Noise just before a measurement can turn its Z into any operator. */
export function coneOf({ qubits, letters }: PauliWords, numQubits: number, mayBeNoisy: boolean): Cone {
  const cone = new Cone();
  for (let factor = 0; factor < qubits.length && !cone.fills(numQubits); factor++) {
    cone.reach(qubits[factor], PAULI_LETTERS[letters[factor]] === "Z" && !mayBeNoisy ? "diagonal" : "any");
  }
  return cone;
}

function footprintOf(operation: MixedOperation): Footprint {
  const { kind, targets } = operation;
  if (kind === "barrier") return { diagonal: [], changed: [] };
  if (kind === "initialize" || kind === "channel") return { diagonal: [], changed: targets };
  const controls = operation.controls.map(({ qubit }) => qubit);
  if (kind === "gate" || kind === "unitary") {
    const matrix = kind === "gate" ? gates[operation.name].matrix(operation.angles) : operation.matrix;
    if (isDiagonalMatrix(matrix)) return { diagonal: controls.concat(targets), changed: [] };
    return { diagonal: controls, changed: targets };
  }
  const { word } = operation;
  return {
    diagonal: controls.concat(targets.filter((_, place) => word[place] === "Z")),
    changed: targets.filter((_, place) => word[place] !== "Z" && word[place] !== "I"),
  };
}

/** Sorts operations by whether they can change what `cone` measures after them. It widens the cone. */
export function splitByCone(
  operations: readonly MixedOperation[],
  cone: Cone,
  numQubits: number,
): { inside: MixedOperation[]; outside: MixedOperation[] } {
  const inside: MixedOperation[] = [];
  const outside: MixedOperation[] = [];
  let numLeft = operations.length;
  while (numLeft > 0 && !cone.fills(numQubits)) {
    const operation = operations[--numLeft];
    const footprint = footprintOf(operation);
    if (cone.commutesWith(footprint)) {
      outside.push(operation);
    } else {
      inside.push(operation);
      cone.widen(footprint);
    }
  }
  return { inside: operations.slice(0, numLeft).concat(inside.reverse()), outside: outside.reverse() };
}
