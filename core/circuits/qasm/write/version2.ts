import { KetworkError } from "../../../extension/errors.js";
import { conditionBits, conditionHolds } from "../../analysis.js";
import type { Circuit } from "../../circuit.js";
import type { BitRun } from "../../notation.js";
import type { Condition, GateOperation, IfOperation, Operation } from "../../operations.js";
import { Budget } from "../limits.js";
import { gate } from "../operation-builders.js";
import { simplifyControlled } from "./controls.js";
import { controlledName, Listing } from "./listing.js";
import { type PlainOperation, toPlain } from "./lowering.js";

/** Only the gates of the first qelib1.inc are taken for granted, as every reader has those. */
const included = new Map([
  ..."id x y z h s sdg t tdg rx ry rz cx cy cz ch crz ccx".split(" ").map((name) => [name, name] as const),
  ...Object.entries({ p: "u1", u: "u3", cp: "cu1", cu: "cu3" }),
]);

/** The widest register whose values are listed one by one, to write a test other than `==` on all of it. */
const LISTED_BITS = 8;

/** Version 2 has one form of condition, `if (register == value)`, on one statement. This is a choice among those. */
interface Guard {
  readonly run: BitRun;
  readonly values: readonly bigint[];
}

function cannotSay(what: string): KetworkError {
  return new KetworkError("UNSUPPORTED", `OpenQASM 2 cannot express ${what}. Write version 3 instead.`);
}

/** Whether the condition holds where `run`, which has all its bits, has this value. */
function holds(condition: Condition, run: BitRun, value: bigint): boolean {
  const bits: number[] = [];
  for (const bit of conditionBits(condition)) bits[bit] = Number((value >> BigInt(bit - run.first)) & 1n);
  return conditionHolds(condition, bits);
}

export class Version2Writer {
  private readonly listing: Listing;
  private readonly budget: Budget;
  /** Set once a guarded statement has measured into the register that guards it. */
  private isGuardSpoilt = false;

  constructor(private readonly circuit: Circuit) {
    this.listing = new Listing(circuit);
    this.budget = new Budget(circuit.operations.length);
  }

  write(): string {
    const { circuit, listing } = this;
    this.writeBlock(circuit.operations);
    const qubits = circuit.numQubits > 0 ? [`qreg ${listing.qubitRegister}[${circuit.numQubits}];`] : [];
    const bits = listing.bits.runs.map(({ name, length }) => `creg ${name}[${length}];`);
    return listing.text(["OPENQASM 2.0;", 'include "qelib1.inc";'], [...qubits, ...bits]);
  }

  private writeBlock(operations: readonly Operation[], guard?: Guard): void {
    for (const operation of operations) {
      for (const plain of toPlain(operation)) this.writeOperation(plain, guard);
    }
  }

  private writeOperation(operation: PlainOperation, guard?: Guard): void {
    const { listing } = this;
    switch (operation.kind) {
      case "gate":
        this.writeGate(operation, guard);
        break;
      case "measure":
        this.writeLine(
          `measure ${listing.qubits([operation.qubit])} -> ${listing.bits.bit(operation.bit)};`,
          guard,
          operation.bit,
        );
        break;
      case "reset":
        this.writeLine(`reset ${listing.qubits([operation.qubit])};`, guard);
        break;
      case "barrier":
        if (operation.targets.length > 0) this.writeLine(`barrier ${listing.qubits(operation.targets)};`);
        break;
      case "if":
        this.writeIf(operation, guard);
        break;
      case "while":
        throw cannotSay('a "while" loop');
    }
  }

  private writeGate(operation: GateOperation, guard?: Guard): void {
    const name = controlledName(operation) ?? "";
    const known = included.get(name) ?? (this.listing.define(name) ? name : undefined);
    if (known) this.writeLine(this.listing.call(known, operation), guard);
    else if (name !== "gphase") this.writeBlock(simplifyControlled(operation), guard);
    else if (this.circuit.numQubits === 0) throw cannotSay("a global phase on no qubits");
    else {
      this.writeBlock([gate("p", [2 * operation.angles[0]], [0]), gate("rz", [-2 * operation.angles[0]], [0])], guard);
    }
  }

  private writeIf({ condition, body, otherwise }: IfOperation, outer?: Guard): void {
    const { bits } = this.listing;
    const read = conditionBits(condition);
    const run = outer?.run ?? bits.runOf(read[0]);
    if (!run || read.some((bit) => bits.runOf(bit) !== run)) throw cannotSay('an "if" on more than one register');
    const isNative = condition.kind === "equal" && bits.wholeRun(condition.bits) && otherwise.length === 0;
    if (!outer && !isNative && run.length > LISTED_BITS) {
      throw cannotSay(`an "else", or a test other than "${run.name} == value", on more than ${LISTED_BITS} bits`);
    }
    const candidates =
      outer?.values ??
      (isNative ? [condition.value] : Array.from({ length: 2 ** run.length }, (_, value) => BigInt(value)));
    this.writeBlock(body, { run, values: candidates.filter((value) => holds(condition, run, value)) });
    this.writeBlock(otherwise, { run, values: candidates.filter((value) => !holds(condition, run, value)) });
    if (!outer) this.isGuardSpoilt = false;
  }

  private writeLine(statement: string, guard?: Guard, measuredBit?: number): void {
    this.budget.spend(guard?.values.length ?? 1);
    if (!guard) {
      this.listing.lines.push(statement);
      return;
    }
    for (const value of guard.values) {
      if (this.isGuardSpoilt) {
        throw cannotSay(`an "if" that goes on after measuring into its own register, "${guard.run.name}"`);
      }
      this.listing.lines.push(`if (${guard.run.name} == ${value}) ${statement}`);
      this.isGuardSpoilt = measuredBit !== undefined && this.listing.bits.runOf(measuredBit) === guard.run;
    }
  }
}
