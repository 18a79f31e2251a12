import { KetworkError } from "../../extension/errors.js";
import { isIndex } from "../../math/integers.js";
import { arityOf, type StimGate } from "./gate-table.js";
import type { StimInstruction } from "./stim-circuit.js";
import {
  CLASSICAL_FLAGS,
  formatTarget,
  indexOf,
  letterCodeOf,
  MAX_STABILIZER_QUBITS,
  simplifyProduct,
  splitProducts,
  targetFlags,
} from "./targets.js";

const MAX_OBSERVABLES = 2 ** 20;
const MAX_ARGS = 255;
/** Chances that were rounded for print may add up to a little over 1. */
const SUM_SLACK = 1e-7;

interface TargetRule {
  readonly expected: string;
  accepts(target: number): boolean;
}

const isQubit = (target: number): boolean => target === indexOf(target);
const isPauli = (target: number): boolean => letterCodeOf(target) !== 0;
const isRecord = (target: number): boolean => target === (indexOf(target) | targetFlags.record);

const targetRules = {
  none: { expected: "no targets", accepts: () => false },
  qubits: { expected: "qubits, like 3", accepts: isQubit },
  controls: {
    expected: "qubits, or bits like rec[-1] and sweep[0]",
    accepts: (target) => isQubit(target & ~CLASSICAL_FLAGS),
  },
  measured: { expected: "qubits, like 3 or !3", accepts: (target) => isQubit(target & ~targetFlags.inverted) },
  paulis: { expected: "Paulis, like X3", accepts: isPauli },
  bits: { expected: "0 and 1", accepts: (target) => target <= 1 },
  records: { expected: "records, like rec[-1]", accepts: isRecord },
  observed: {
    expected: "records like rec[-1], and Paulis like X3",
    accepts: (target) => isRecord(target) || (isPauli(target) && !(target & targetFlags.joined)),
  },
} satisfies Record<string, TargetRule>;

const targetsOfKind: Partial<Record<StimGate["kind"], TargetRule>> = {
  measure: targetRules.measured,
  "measure-reset": targetRules.measured,
  "measure-product": targetRules.paulis,
  rotate: targetRules.paulis,
  correlated: targetRules.paulis,
  pad: targetRules.bits,
  detector: targetRules.records,
  observable: targetRules.observed,
  "shift-coords": targetRules.none,
  tick: targetRules.none,
};

function argRule(gate: StimGate): { least: number; most: number; areChances: boolean } {
  switch (gate.kind) {
    case "noise":
    case "heralded":
      return { least: gate.numArgs, most: gate.numArgs, areChances: true };
    case "correlated":
    case "observable":
      return { least: 1, most: 1, areChances: gate.kind === "correlated" };
    case "measure":
    case "measure-reset":
    case "measure-product":
    case "pad":
      return { least: 0, most: 1, areChances: true };
    case "idle-noise":
    case "detector":
    case "qubit-coords":
    case "shift-coords":
      return { least: 0, most: MAX_ARGS, areChances: gate.kind === "idle-noise" };
    default:
      return { least: 0, most: 0, areChances: false };
  }
}

function refuse({ name, line }: StimInstruction, problem: string): never {
  throw new KetworkError("PARSE_ERROR", `${name} ${problem}`, { line });
}

function checkArgs(instruction: StimInstruction, gate: StimGate): void {
  const { args, line } = instruction;
  const { least, most, areChances } = argRule(gate);
  if (args.length < least || args.length > most) {
    const count = `${least === most ? "" : "at most "}${most} argument${most === 1 ? "" : "s"}`;
    refuse(instruction, `takes ${count} in parentheses, but got ${args.length}.`);
  }
  if (areChances) {
    const wrong = args.find((chance) => chance < 0 || chance > 1);
    if (wrong !== undefined) refuse(instruction, `takes probabilities from 0 to 1, but got ${wrong}.`);
    const sum = args.reduce((total, chance) => total + chance, 0);
    if (sum > 1 + SUM_SLACK) refuse(instruction, `has probabilities that add up to ${sum}; they must not pass 1.`);
  }
  if (gate.kind !== "observable") return;
  if (!isIndex(args[0], Infinity)) refuse(instruction, `takes a whole number, but got ${args[0]}.`);
  if (args[0] >= MAX_OBSERVABLES) {
    const message = `Observable ${args[0]} is over the limit; number them below ${MAX_OBSERVABLES}.`;
    throw new KetworkError("LIMIT_EXCEEDED", message, { line });
  }
}

function checkPairs(instruction: StimInstruction, gate: StimGate): void {
  const { targets } = instruction;
  if (targets.length % 2 === 1) refuse(instruction, `takes pairs of targets, but got ${targets.length} targets.`);
  const underBit = gate.kind === "clifford" ? gate.underBit : undefined;
  for (let at = 0; at < targets.length; at++) {
    const target = targets[at] & ~targetFlags.inverted;
    if (at % 2 === 1 && target === (targets[at - 1] & ~targetFlags.inverted)) {
      refuse(instruction, `has ${formatTarget(target)} twice in one pair.`);
    }
    if (target & CLASSICAL_FLAGS && !underBit?.[at % 2]) {
      refuse(instruction, `cannot change ${formatTarget(target)}; a bit can only be the control.`);
    }
  }
}

function checkTargets(instruction: StimInstruction, gate: StimGate, measurementsBefore: number): void {
  const takesBits = gate.kind === "clifford" && gate.underBit !== undefined;
  const rule: TargetRule = takesBits ? targetRules.controls : (targetsOfKind[gate.kind] ?? targetRules.qubits);
  for (const target of instruction.targets) {
    if (!rule.accepts(target)) {
      const given = formatTarget(target) + (target & targetFlags.joined ? "*" : "");
      refuse(instruction, `takes ${rule.expected}, but got ${given}.`);
    }
    if (target & targetFlags.record && indexOf(target) > measurementsBefore) {
      const problem = `names ${formatTarget(target)}, which is before the first measurement`;
      refuse(instruction, `${problem}: the record holds ${measurementsBefore} here.`);
    }
    if (!(target & CLASSICAL_FLAGS) && indexOf(target) >= MAX_STABILIZER_QUBITS) {
      const message = `Qubit ${indexOf(target)} is over the limit; number them below ${MAX_STABILIZER_QUBITS}.`;
      throw new KetworkError("LIMIT_EXCEEDED", message, { line: instruction.line });
    }
  }
}

/** Throws unless the instruction has the arguments and targets that its gate takes. */
export function checkInstruction(instruction: StimInstruction, gate: StimGate, measurementsBefore: number): void {
  checkArgs(instruction, gate);
  checkTargets(instruction, gate, measurementsBefore);
  if (arityOf(gate) === 2) checkPairs(instruction, gate);
  if (gate.kind !== "measure-product" && gate.kind !== "rotate") return;
  const imaginary = splitProducts(instruction.targets).find((product) => !simplifyProduct(product));
  if (imaginary) refuse(instruction, `takes Hermitian products, and ${imaginary.map(formatTarget).join("*")} is not.`);
}

/** How many results the instruction adds to the record. */
export function countResults({ targets }: StimInstruction, gate: StimGate): number {
  if (gate.kind === "measure-product") return targets.filter((target) => !(target & targetFlags.joined)).length;
  const records = ["measure", "measure-reset", "pad", "heralded"].includes(gate.kind);
  return records ? targets.length / arityOf(gate) : 0;
}
