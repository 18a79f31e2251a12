import { KetworkError } from "../extension/errors.js";
import { checkWholeNumber } from "../math/integers.js";
import type { Tensor } from "../math/tensor.js";
import { allOperations, depthOf, qubitsOf } from "./analysis.js";
import { checkBits, checkOperations } from "./check-operation.js";
import { operationName } from "./operation-name.js";
import type { Operation } from "./operations.js";
import { unitaryOf } from "./unitary.js";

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

/** The most qubits, and the most classical bits, that a circuit may have. */
export const MAX_WIRES = 2 ** 24;

/** The parts that `checkedCircuit` is passing to the constructor. */
let vouchedFor: CircuitParts | undefined;

function checkRegisters(registers: readonly Register[], numBits: number): void {
  const names = Array.isArray(registers) ? new Set(registers.map((register) => register?.name)) : undefined;
  if (!names || names.size < registers.length || [...names].some((name) => typeof name !== "string")) {
    throw new KetworkError("INVALID_ARGUMENT", "Give the registers as an array of { name, bits }, no two names alike.");
  }
  for (const { name, bits } of registers) checkBits(`The register "${name}"`, bits, numBits);
}

function checkFreshInitializations(operations: readonly Operation[]): void {
  const isInitialize = (operation: Operation): boolean => operation.kind === "initialize";
  const touched = new Set<number>();
  for (const operation of operations.slice(0, operations.findLastIndex(isInitialize) + 1)) {
    if (operation.kind === "barrier") continue;
    for (const qubit of qubitsOf(operation)) {
      if (isInitialize(operation) && touched.has(qubit)) {
        throw new KetworkError("INVALID_QUBIT", `initialize needs untouched qubits, but qubit ${qubit} is in use.`);
      }
      touched.add(qubit);
    }
  }
  if (operations.some((operation) => "body" in operation && [...allOperations([operation])].some(isInitialize))) {
    throw new KetworkError("INVALID_ARGUMENT", "initialize cannot stand inside an if or a while.");
  }
}

/** Later changes to the caller's lists do not reach the copy. The operations themselves are shared. */
function checkedCopy(parts: CircuitParts): CircuitParts {
  const { numQubits, numBits = 0, registers = [], operations }: CircuitParts = Object(parts);
  checkWholeNumber("A circuit's numQubits", numQubits, 0, MAX_WIRES);
  checkWholeNumber("A circuit's numBits", numBits, 0, MAX_WIRES);
  checkRegisters(registers, numBits);
  checkOperations("A circuit", operations, { numQubits, numBits });
  checkFreshInitializations(operations);
  return { numQubits, numBits, registers: [...registers], operations: [...operations] };
}

/** A fixed list of operations on qubits that start in |0>. It is what a backend runs. */
export class Circuit {
  readonly numQubits: number;
  readonly numBits: number;
  readonly registers: readonly Register[];
  readonly operations: readonly Operation[];

  constructor(parts: CircuitParts) {
    const checked = vouchedFor ?? checkedCopy(parts);
    vouchedFor = undefined;
    this.numQubits = checked.numQubits;
    this.numBits = checked.numBits ?? 0;
    this.registers = checked.registers ?? [];
    this.operations = checked.operations;
  }

  /** How often each operation is written, by its usual name: `{ h: 1, cx: 2, mz: 3 }`. */
  gateCounts(): Record<string, number> {
    const counts = new Map<string, number>();
    for (const operation of allOperations(this.operations)) {
      const name = operationName(operation);
      counts.set(name, (counts.get(name) ?? 0) + 1);
    }
    return Object.fromEntries(counts);
  }

  /** The number of layers, measurements included. A whole `if` or `while` is one operation. */
  depth(): number {
    return depthOf(this.operations);
  }

  /** The matrix of the whole circuit, qubit 0 the least significant. Final measurements are left out. */
  unitary(): Tensor<"complex"> {
    return unitaryOf(this.operations, this.numQubits);
  }
}

/** Skips the checks, for parts that have been through them. */
export function checkedCircuit(parts: CircuitParts): Circuit {
  vouchedFor = parts;
  return new Circuit(parts);
}
