import type { Operation } from "./operations.js";

/**
 * The usual name of an operation: "h", "cx", "ccx", "c3x", "crz", "exp-pauli", "mz", "reset". Open controls count as
 * controls, and a custom unitary or a channel goes by its own name.
 */
export function operationName(operation: Operation): string {
  if (operation.kind === "measure") return `m${operation.basis}`;
  if (operation.kind === "channel") return operation.channel.name;
  if (!("controls" in operation)) return operation.kind;
  const name = "name" in operation ? operation.name : operation.kind;
  const count = operation.controls.length;
  return (count < 3 ? "c".repeat(count) : `c${count}`) + name;
}
