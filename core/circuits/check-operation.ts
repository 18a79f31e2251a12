import { didYouMean, KetworkError, showValue, wrongArgument } from "../extension/index.js";
import { isIndex } from "../math/integers.js";
import { MAX_MOVED_QUBITS } from "./excitation.js";
import { gates } from "./gates.js";
import { Channel, ReadoutError } from "./noise/channel.js";
import { operationName } from "./operation-name.js";
import type {
  ChannelOperation,
  Condition,
  ExcitationOperation,
  ExpPauliOperation,
  GateOperation,
  InitializeOperation,
  Operation,
  ReversibleOperation,
  UnitaryOperation,
} from "./operations.js";

/** How many qubits and classical bits an operation may name. */
export interface Wires {
  readonly numQubits: number;
  readonly numBits: number;
}

/** Lets in numbers that were written to 7 digits or held in single precision. */
export const NORM_TOLERANCE = 1e-6;

/** Up to this many qubits, comparing all pairs is quicker than a set. */
const FEW_QUBITS = 16;

const CONDITION_KINDS = ["equal", "less", "not", "and", "or", "xor"];

/** An operation, or the name of a function. The name of an operation is worked out only for a message. */
type Owner = Operation | string;

function fault(owner: Owner, problem: string, code: "INVALID_ARGUMENT" | "INVALID_QUBIT" = "INVALID_ARGUMENT"): Error {
  return wrongArgument(typeof owner === "string" ? owner : operationName(owner), problem, code);
}

function checkList(owner: Owner, list: readonly unknown[], noun: string): void {
  if (!Array.isArray(list)) throw fault(owner, `needs an array of ${noun}, but got ${showValue(list)}`);
}

function checkQubit(owner: Owner, qubit: number, numQubits: number): void {
  if (isIndex(qubit, numQubits)) return;
  const known = numQubits === 0 ? "no qubit is allocated" : `the qubits are 0 to ${numQubits - 1}`;
  throw fault(owner, `got the qubit ${showValue(qubit)}, but ${known}`, "INVALID_QUBIT");
}

/** Each must be in range, and no two the same. */
export function checkQubits(owner: Owner, qubits: readonly number[], numQubits: number): void {
  checkList(owner, qubits, "qubits");
  const mayRepeat = qubits.length <= FEW_QUBITS || new Set(qubits).size < qubits.length;
  for (let place = 0; place < qubits.length; place++) {
    const qubit = qubits[place];
    checkQubit(owner, qubit, numQubits);
    if (place > 0 && mayRepeat && qubits.indexOf(qubit) < place) {
      throw fault(owner, `got qubit ${qubit} twice, but its qubits must differ`, "INVALID_QUBIT");
    }
  }
}

export function checkBits(owner: Owner, bits: readonly number[], numBits: number): void {
  checkList(owner, bits, "bits");
  for (const bit of bits) {
    if (!isIndex(bit, numBits)) throw fault(owner, `got the bit ${showValue(bit)}, but there are ${numBits} bits`);
  }
}

export function checkOperands(operation: ReversibleOperation, numQubits: number): void {
  const { targets, controls } = operation;
  checkList(operation.kind, controls, "controls");
  checkList(operation, targets, "qubits");
  const qubits = controls.length === 0 ? targets : targets.slice();
  for (const control of controls) {
    if (control?.value !== 0 && control?.value !== 1) {
      throw fault(operation, `needs each control as { qubit, value: 0 or 1 }, but got ${showValue(control)}`);
    }
    (qubits as number[]).push(control.qubit);
  }
  checkQubits(operation, qubits, numQubits);
}

function checkAngle(owner: Operation, angle: number): void {
  if (!Number.isFinite(angle)) throw fault(owner, `needs a finite number as an angle, but got ${showValue(angle)}`);
}

function checkGate(operation: GateOperation): void {
  const { name, angles, targets } = operation;
  const definition = gates[name];
  if (definition?.numTargets === undefined) {
    const hint = didYouMean(String(name), Object.keys(gates));
    throw new KetworkError("INVALID_ARGUMENT", `There is no gate ${showValue(name)}.${hint}`);
  }
  checkList(operation, angles, "angles");
  if (angles.length !== definition.numAngles || targets.length !== definition.numTargets) {
    const expected = `${definition.numAngles} angles and ${definition.numTargets} targets`;
    throw fault(operation, `takes ${expected}, but got ${angles.length} and ${targets.length}`);
  }
  for (const angle of angles) checkAngle(operation, angle);
}

function checkExpPauli(operation: ExpPauliOperation): void {
  const { angle, word, targets } = operation;
  checkAngle(operation, angle);
  if (typeof word === "string" && word.length === targets.length && /^[IXYZ]*$/.test(word)) return;
  throw fault(operation, `needs I, X, Y or Z for each of its ${targets.length} qubits, but got ${showValue(word)}`);
}

function checkExcitation(operation: ExcitationOperation): void {
  const { angle, word, targets } = operation;
  checkAngle(operation, angle);
  if (typeof word !== "string" || word.length !== targets.length || !/^[01Z]*$/.test(word)) {
    throw fault(operation, `needs 0, 1 or Z for each of its ${targets.length} qubits, but got ${showValue(word)}`);
  }
  const numMoved = word.replaceAll("Z", "").length;
  if (numMoved >= 1 && numMoved <= MAX_MOVED_QUBITS) return;
  throw fault(operation, `needs from 1 to ${MAX_MOVED_QUBITS} letters that are 0 or 1, but got ${showValue(word)}`);
}

function checkSize(operation: UnitaryOperation | InitializeOperation, data: Float64Array, expected: number): void {
  if (!(data instanceof Float64Array)) throw fault(operation, `needs a Float64Array, but got ${showValue(data)}`);
  if (data.length === 2 * expected) return;
  const width = operation.targets.length;
  throw fault(operation, `needs ${expected} complex numbers for ${width} qubits, but got ${data.length / 2}`);
}

function checkUnitary(operation: UnitaryOperation): void {
  const { name, matrix, targets } = operation;
  if (typeof name !== "string" || name === "") throw fault("A unitary", `needs a name, but got ${showValue(name)}`);
  checkSize(operation, matrix, 4 ** targets.length);
  const rowLength = 2 * 2 ** targets.length;
  for (let first = 0; first < matrix.length; first += rowLength) {
    for (let second = first; second < matrix.length; second += rowLength) {
      let re = first === second ? -1 : 0;
      let im = 0;
      for (let part = 0; part < rowLength; part += 2) {
        re += matrix[first + part] * matrix[second + part] + matrix[first + part + 1] * matrix[second + part + 1];
        im += matrix[first + part + 1] * matrix[second + part] - matrix[first + part] * matrix[second + part + 1];
      }
      if (re * re + im * im <= NORM_TOLERANCE ** 2) continue;
      const entry = `row ${first / rowLength}, column ${second / rowLength}`;
      throw fault(operation, `needs a unitary matrix, but M M† is ${Math.hypot(re, im)} off the identity at ${entry}`);
    }
  }
}

function checkInitialize(operation: InitializeOperation): void {
  checkSize(operation, operation.amplitudes, 2 ** operation.targets.length);
  const squaredNorm = operation.amplitudes.reduce((sum, part) => sum + part * part, 0);
  if (Math.abs(squaredNorm - 1) <= NORM_TOLERANCE) return;
  throw fault(operation, `needs a normalized state, but its probabilities add up to ${squaredNorm}`);
}

function checkChannel(operation: ChannelOperation, numQubits: number): void {
  const { channel, targets } = operation;
  if (!(channel instanceof Channel)) {
    throw fault("Noise", `needs a channel, such as channels.bitFlip(0.01), but got ${showValue(channel)}`);
  }
  checkQubits(operation, targets, numQubits);
  if (targets.length !== channel.numQubits) {
    throw fault(operation, `acts on ${channel.numQubits} qubits, but got ${targets.length}`);
  }
}

function checkCondition(owner: Operation, condition: Condition, numBits: number): void {
  if (!CONDITION_KINDS.includes(condition?.kind)) {
    throw fault(owner, `needs a condition, but got ${showValue(condition)}`);
  }
  if (condition.kind === "not") {
    checkCondition(owner, condition.operand, numBits);
  } else if ("left" in condition) {
    checkCondition(owner, condition.left, numBits);
    checkCondition(owner, condition.right, numBits);
  } else {
    checkBits(owner, condition.bits, numBits);
    if (typeof condition.value === "bigint" && condition.value >= 0n) return;
    throw fault(owner, `compares bits with a bigint of at least 0, but got ${showValue(condition.value)}`);
  }
}

export function checkOperations(owner: Owner, operations: readonly Operation[], wires: Wires): void {
  checkList(owner, operations, "operations");
  for (const operation of operations) checkOperation(operation, wires);
}

/** Everything that a backend may then take for granted about one operation. */
export function checkOperation(operation: Operation, wires: Wires): void {
  switch (operation?.kind) {
    case "gate":
      checkOperands(operation, wires.numQubits);
      checkGate(operation);
      break;
    case "unitary":
      checkOperands(operation, wires.numQubits);
      checkUnitary(operation);
      break;
    case "exp-pauli":
      checkOperands(operation, wires.numQubits);
      checkExpPauli(operation);
      break;
    case "excitation":
      checkOperands(operation, wires.numQubits);
      checkExcitation(operation);
      break;
    case "initialize":
      checkQubits(operation, operation.targets, wires.numQubits);
      checkInitialize(operation);
      break;
    case "barrier":
      checkQubits(operation, operation.targets, wires.numQubits);
      break;
    case "measure":
      if (!["x", "y", "z"].includes(operation.basis)) throw fault("measure", 'needs the basis "x", "y" or "z"');
      checkQubit(operation, operation.qubit, wires.numQubits);
      checkBits(operation, [operation.bit], wires.numBits);
      if (operation.readout === undefined || operation.readout instanceof ReadoutError) break;
      throw fault(operation, `needs channels.readout(...) as its readout, but got ${showValue(operation.readout)}`);
    case "channel":
      checkChannel(operation, wires.numQubits);
      break;
    case "reset":
      checkQubit(operation, operation.qubit, wires.numQubits);
      break;
    case "if":
    case "while":
      checkCondition(operation, operation.condition, wires.numBits);
      checkOperations(operation, operation.body, wires);
      if (operation.kind === "if") checkOperations(operation, operation.otherwise, wires);
      break;
    default:
      throw fault("A circuit", `holds operations, but got ${showValue(operation)}`);
  }
}
