import type { Circuit } from "../../circuit.js";
import { BitNotation, piFraction, uniqueNames } from "../../notation.js";
import { operationName } from "../../operation-name.js";
import type { GateOperation } from "../../operations.js";
import { library } from "../read/library.js";
import { definitions } from "./definitions.js";

const keywords =
  `angle array barrier bit bool box break cal case complex const continue cos creg ctrl def default defcal
  defcalgrammar dt duration durationof else end euler exp extern false float for gate if im in include input int inv let
  ln measure ms mutable negctrl nop ns opaque output pi pow pragma qreg qubit readonly reset return s sin sqrt stretch
  switch tan tau true uint us void while`.split(/\s+/);

/** The shortest text that reads back as the same number. Version 2 wants a point before an exponent. */
function formatAngle(angle: number): string {
  const decimal = String(angle).replace(/^(-?\d+)e/, "$1.0e");
  return piFraction(angle, "pi", "*") ?? decimal;
}

/** The name under which the includes know a gate with its controls, such as `ccx`, if all of them are closed. */
export function controlledName(operation: GateOperation): string | undefined {
  return operation.controls.every(({ value }) => value === 1) ? operationName(operation) : undefined;
}

/** What the writers of both versions share: names, the gates that need defining, and the text of a call. */
export class Listing {
  readonly bits: BitNotation;
  readonly qubitRegister: string;
  readonly lines: string[] = [];
  private readonly claimUnique = uniqueNames([...keywords, ...library.keys()]);
  private readonly needed = new Set<string>();

  constructor(circuit: Circuit) {
    this.bits = new BitNotation(circuit, (name) => this.claim(name));
    this.qubitRegister = this.claim("q");
  }

  /** An unused name, as near to `wanted` as both versions allow. */
  claim(wanted: string): string {
    const letters = wanted.replace(/\W/g, "_");
    return this.claimUnique(/^[a-z]/.test(letters) ? letters : `c_${letters}`);
  }

  qubits(qubits: readonly number[]): string {
    return qubits.map((qubit) => `${this.qubitRegister}[${qubit}]`).join(", ");
  }

  /** Has the file define `name`, and returns whether there is a definition for it. */
  define(name: string): boolean {
    const isDefinable = Object.hasOwn(definitions, name);
    if (isDefinable) this.needed.add(name);
    return isDefinable;
  }

  call(name: string, { angles, controls, targets }: GateOperation): string {
    const head = angles.length > 0 ? `${name}(${angles.map(formatAngle).join(", ")})` : name;
    const operands = this.qubits([...controls.map(({ qubit }) => qubit), ...targets]);
    return operands ? `${head} ${operands};` : `${head};`;
  }

  text(header: readonly string[], declarations: readonly string[]): string {
    const used = Object.entries(definitions).flatMap(([name, text]) => (this.needed.has(name) ? text : []));
    return `${header.concat(used, declarations, this.lines).join("\n")}\n`;
  }
}
