import type { Operation } from "../operations.js";

/** A call of a gate that an OpenQASM file defines. The circuit holds only its body. */
export interface DefinedCall {
  readonly name: string;
  readonly qubits: readonly number[];
}

const callsByLastOperation = new WeakMap<Operation, DefinedCall[]>();

export function markEndOfCall(last: Operation, call: DefinedCall): void {
  callsByLastOperation.set(last, [...callsEndingWith(last), call]);
}

/** The innermost first. */
export function callsEndingWith(operation: Operation): readonly DefinedCall[] {
  return callsByLastOperation.get(operation) ?? [];
}

/** A call of a gate with an empty body leaves a barrier, so that noise has a place to follow. */
export function standsForCall(operation: Operation): boolean {
  return operation.kind === "barrier" && callsByLastOperation.has(operation);
}
