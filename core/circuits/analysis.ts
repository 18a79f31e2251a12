import { standsForCall } from "./noise/defined-calls.js";
import type { Condition, MeasureOperation, Operation } from "./operations.js";

/** Every operation, those inside an `if` or a `while` too, each after the one that holds it. */
export function* allOperations(operations: readonly Operation[]): Generator<Operation> {
  for (const operation of operations) {
    yield operation;
    if ("body" in operation) yield* allOperations(operation.body);
    if (operation.kind === "if") yield* allOperations(operation.otherwise);
  }
}

export function conditionBits(condition: Condition): readonly number[] {
  if (condition.kind === "not") return conditionBits(condition.operand);
  return "bits" in condition ? condition.bits : [...conditionBits(condition.left), ...conditionBits(condition.right)];
}

/** Bits that were never written count as 0. */
export function conditionHolds(condition: Condition, bits: readonly number[]): boolean {
  if (condition.kind === "not") return !conditionHolds(condition.operand, bits);
  if ("bits" in condition) {
    const value = condition.bits.reduceRight((high, bit) => 2n * high + (bits[bit] ? 1n : 0n), 0n);
    return condition.kind === "equal" ? value === condition.value : value < condition.value;
  }
  const left = conditionHolds(condition.left, bits);
  const right = conditionHolds(condition.right, bits);
  if (condition.kind === "xor") return left !== right;
  return condition.kind === "and" ? left && right : left || right;
}

function nestedIn(operation: Operation): readonly Operation[] {
  if (operation.kind === "if") return [...operation.body, ...operation.otherwise];
  return operation.kind === "while" ? operation.body : [];
}

/** The qubits that an operation touches, controls and nested operations included. They may repeat. */
export function qubitsOf(operation: Operation): readonly number[] {
  if ("qubit" in operation) return [operation.qubit];
  if ("body" in operation) return nestedIn(operation).flatMap(qubitsOf);
  if (!("controls" in operation) || operation.controls.length === 0) return operation.targets;
  return [...operation.controls.map((control) => control.qubit), ...operation.targets];
}

/** The classical bits that an operation reads or writes. They may repeat. */
function bitsOf(operation: Operation): readonly number[] {
  if (operation.kind === "measure") return [operation.bit];
  return "body" in operation ? [...conditionBits(operation.condition), ...nestedIn(operation).flatMap(bitsOf)] : [];
}

export function hasMeasurement(operations: readonly Operation[]): boolean {
  return operations.some(
    (operation) => operation.kind === "measure" || ("body" in operation && hasMeasurement(nestedIn(operation))),
  );
}

/** Whether it is a channel, or a measurement with a readout error. */
function isNoise(operation: Operation): boolean {
  return operation.kind === "channel" || (operation.kind === "measure" && operation.readout !== undefined);
}

export function hasNoise(operations: readonly Operation[]): boolean {
  return operations.some((operation) => isNoise(operation) || ("body" in operation && hasNoise(nestedIn(operation))));
}

export interface SplitOperations {
  readonly body: readonly Operation[];
  readonly finals: readonly MeasureOperation[];
}

/**
 * Sets apart the measurements on which nothing later depends. With `oncePerWire`, only the last on each qubit and
 * each bit is final, so that one draw from the state gives them all.
 */
export function splitFinalMeasurements(operations: readonly Operation[], oncePerWire: boolean): SplitOperations {
  const first = operations.findIndex((operation) => operation.kind === "measure");
  if (first < 0) return { body: operations, finals: [] };
  const busyQubits = new Set<number>();
  const busyBits = new Set<number>();
  const kept: Operation[] = [];
  const finals: MeasureOperation[] = [];
  for (const operation of operations.slice(first).reverse()) {
    if (operation.kind === "barrier" && !standsForCall(operation)) continue;
    const isFinal = operation.kind === "measure" && !busyQubits.has(operation.qubit) && !busyBits.has(operation.bit);
    (isFinal ? finals : kept).push(operation);
    if (isFinal && !oncePerWire) continue;
    for (const qubit of qubitsOf(operation)) busyQubits.add(qubit);
    for (const bit of bitsOf(operation)) busyBits.add(bit);
  }
  return { body: operations.slice(0, first).concat(kept.reverse()), finals: finals.reverse() };
}

/** Whether one state cannot serve all shots: there is a reset, a condition, or a measurement that is not final. */
export function needsFeedback(operations: readonly Operation[]): boolean {
  const { body } = splitFinalMeasurements(operations, true);
  return body.some((operation) => "qubit" in operation || "body" in operation);
}

/** The longest chain of operations that share a qubit or a bit. A barrier lines its qubits up, and adds no layer. */
export function depthOf(operations: readonly Operation[]): number {
  const levels = new Map<number, number>();
  let depth = 0;
  for (const operation of operations) {
    const wires = [...qubitsOf(operation), ...bitsOf(operation).map((bit) => -1 - bit)];
    if (wires.length === 0) continue;
    const reached = wires.reduce((level, wire) => Math.max(level, levels.get(wire) ?? 0), 0);
    const level = reached + (operation.kind === "barrier" ? 0 : 1);
    for (const wire of wires) levels.set(wire, level);
    depth = Math.max(depth, level);
  }
  return depth;
}
