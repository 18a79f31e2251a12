import { isDiagonalMatrix } from "../../circuits/gates.js";
import { type Control, gates, pauliRotationsOf, type StateOperation } from "../../circuits/index.js";
import { blockOf, DIAGONAL_GATES, fuse, type Gate, matrixGate, pauliGate, preparation, soleWireOf } from "./gates.js";

/** These are sums of two products, so as Pauli rotations they have a bond of 2, where a dense gate has 4. */
const PAULI_WORDS: Readonly<Record<string, string>> = { rxx: "XX", ryy: "YY" };

/** A circuit as gates on wires. A swap only exchanges which wires its qubits are. */
export class GateList {
  #gates: Gate[] = [];
  #wires: number[] = [];
  /** For each wire, the place of its last gate. */
  #lastGates: (number | undefined)[] = [];

  get gates(): readonly Gate[] {
    return this.#gates;
  }

  /** The wire of each qubit. */
  get wires(): readonly number[] {
    return this.#wires;
  }

  addQubits(count: number): void {
    for (let added = 0; added < count; added++) this.#wires.push(this.#wires.length);
  }

  clone(): GateList {
    const copy = new GateList();
    copy.#gates = [...this.#gates];
    copy.#wires = [...this.#wires];
    copy.#lastGates = [...this.#lastGates];
    return copy;
  }

  apply(operation: StateOperation): void {
    if (operation.kind === "barrier") return;
    const targets = operation.targets.map((qubit) => this.#wires[qubit]);
    if (operation.kind === "initialize") {
      this.add(preparation({ amplitudes: operation.amplitudes, targets }));
      return;
    }
    const controls = operation.controls.map(({ qubit, value }): Control => ({ qubit: this.#wires[qubit], value }));
    if (operation.kind === "excitation") {
      for (const rotation of pauliRotationsOf(operation)) this.apply(rotation);
    } else if (operation.kind === "exp-pauli") {
      this.add(pauliGate({ ...operation, targets, controls }));
    } else if (operation.kind === "unitary") {
      this.add(matrixGate(blockOf(operation.matrix, isDiagonalMatrix(operation.matrix), targets), controls));
    } else if (operation.name === "swap" && controls.length === 0) {
      [this.#wires[operation.targets[1]], this.#wires[operation.targets[0]]] = targets;
    } else if (operation.name in PAULI_WORDS) {
      this.add(pauliGate({ angle: -operation.angles[0] / 2, word: PAULI_WORDS[operation.name], targets, controls }));
    } else {
      // By name and not by value, so that the network's shape is the same for all angles, and its path serves again.
      const matrix = gates[operation.name].matrix(operation.angles);
      this.add(matrixGate(blockOf(matrix, DIAGONAL_GATES.has(operation.name), targets), controls));
    }
  }

  add(gate: Gate): void {
    const wire = soleWireOf(gate);
    const last = wire === undefined ? undefined : this.#lastGates[wire];
    if (wire !== undefined && last !== undefined && soleWireOf(this.#gates[last]) === wire) {
      this.#gates[last] = fuse(this.#gates[last], gate, wire);
      return;
    }
    for (const { diagonal, changed } of gate.factors) {
      for (const touched of diagonal.concat(changed)) this.#lastGates[touched] = this.#gates.length;
    }
    this.#gates.push(gate);
  }
}
