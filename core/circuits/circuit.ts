import type { Operation } from "./operations.js";

/** A named group of classical bits, `bits[0]` first in its bit strings. */
export interface Register {
  readonly name: string;
  readonly bits: readonly number[];
}

export interface CircuitParts {
  readonly numQubits: number;
  /** Classical bits; each starts as 0. */
  readonly numBits?: number;
  readonly registers?: readonly Register[];
  readonly operations: readonly Operation[];
}

/** A fixed list of operations on qubits that start in |0>. It is what a backend runs. */
export class Circuit {
  readonly numQubits: number;
  readonly numBits: number;
  readonly registers: readonly Register[];
  readonly operations: readonly Operation[];

  constructor(parts: CircuitParts) {
    this.numQubits = parts.numQubits;
    this.numBits = parts.numBits ?? 0;
    this.registers = parts.registers ?? [];
    this.operations = parts.operations;
  }
}
