import type { Circuit } from "../../circuit.js";
import type { GateOperation, Operation } from "../../operations.js";
import { controlledName, Listing } from "./listing.js";
import { type PlainOperation, toPlain } from "./lowering.js";

const controlledInInclude = new Set(["cx", "cy", "cz", "ch", "cp", "crx", "cry", "crz", "ccx", "cswap"]);

export function writeVersion3(circuit: Circuit): string {
  const listing = new Listing(circuit);
  const declarations = [
    ...(circuit.numQubits > 0 ? [`qubit[${circuit.numQubits}] ${listing.qubitRegister};`] : []),
    ...listing.bits.runs.map(({ name, length }) => `bit[${length}] ${name};`),
    ...aliases(circuit, listing),
  ];
  writeBlock(circuit.operations, "", listing);
  return listing.text(["OPENQASM 3.0;", 'include "stdgates.inc";'], declarations);
}

/** A register whose bits are scattered, or shared with another, can only be an alias. */
function aliases({ registers }: Circuit, listing: Listing): string[] {
  const scattered = registers.filter(({ bits }) => bits.length > 0 && !listing.bits.wholeRun(bits));
  return scattered.map(({ name, bits }) => {
    const slices = bits.map((bit) => listing.bits.bit(bit).replace(/\[(\d+)\]$/, "[$1:$1]"));
    return `let ${listing.claim(name)} = ${slices.join(" ++ ")};`;
  });
}

function writeBlock(operations: readonly Operation[], indent: string, listing: Listing): void {
  for (const operation of operations) {
    for (const plain of toPlain(operation)) writeOperation(plain, indent, listing);
  }
}

function writeOperation(operation: PlainOperation, indent: string, listing: Listing): void {
  const write = (line: string) => listing.lines.push(indent + line);
  switch (operation.kind) {
    case "gate":
      write(listing.call(gateName(operation, listing), operation));
      break;
    case "measure":
      write(`${listing.bits.bit(operation.bit)} = measure ${listing.qubits([operation.qubit])};`);
      break;
    case "reset":
      write(`reset ${listing.qubits([operation.qubit])};`);
      break;
    case "barrier":
      if (operation.targets.length > 0) write(`barrier ${listing.qubits(operation.targets)};`);
      break;
    default:
      write(`${operation.kind} (${listing.bits.condition(operation.condition)}) {`);
      writeBlock(operation.body, `${indent}  `, listing);
      if (operation.kind === "if" && operation.otherwise.length > 0) {
        write("} else {");
        writeBlock(operation.otherwise, `${indent}  `, listing);
      }
      write("}");
  }
}

function gateName(operation: GateOperation, listing: Listing): string {
  const { name, controls } = operation;
  const short = controlledName(operation);
  if (short && controlledInInclude.has(short)) return short;
  if (name !== "sx" && name !== "swap") listing.define(name);
  const values = controls.map(({ value }) => value).join("");
  const modifiers = (values.match(/0+|1+/g) ?? []).map(
    (run) => `${run[0] === "1" ? "ctrl" : "negctrl"}${run.length > 1 ? `(${run.length})` : ""} @ `,
  );
  return modifiers.join("") + (name === "u" ? "U" : name);
}
