import { isDeepStrictEqual } from "node:util";
import { type Circuit, checkedCircuit } from "../../circuits/circuit.js";
import { callsEndingWith, markEndOfCall } from "../../circuits/noise/defined-calls.js";
import type { Control, Operation, Rotation } from "../../circuits/operations.js";

/** Angle `place` of `circuit.operations[operation]`. Only the gate `u` has more than one. */
export interface AngleSite {
  readonly operation: number;
  readonly place: number;
}

/** An angle that depends on the parameters, with its derivative by each one that it depends on. */
export interface VariedAngle extends AngleSite {
  readonly slopes: readonly { readonly parameter: number; readonly slope: number }[];
}

const NO_ANGLES: readonly number[] = [];

export function anglesOf(operation: Operation): readonly number[] {
  if (operation.kind === "gate") return operation.angles;
  return "angle" in operation ? [operation.angle] : NO_ANGLES;
}

export function withAngle(rotation: Rotation, place: number, angle: number): Rotation {
  return rotation.kind === "gate"
    ? { ...rotation, angles: rotation.angles.with(place, angle) }
    : { ...rotation, angle };
}

/** The circuit with `shift` added to one angle. */
export function shifted(circuit: Circuit, { operation, place }: AngleSite, shift: number): Circuit {
  const rotation = circuit.operations[operation] as Rotation;
  const moved = withAngle(rotation, place, anglesOf(rotation)[place] + shift);
  // Noise on a gate that OpenQASM defined follows its last operation.
  for (const call of callsEndingWith(rotation)) markEndOfCall(moved, call);
  return checkedCircuit({ ...circuit, operations: circuit.operations.with(operation, moved) });
}

export function sitesOf({ operations }: Circuit): AngleSite[] {
  const sites: AngleSite[] = [];
  for (let operation = 0; operation < operations.length; operation++) {
    const count = anglesOf(operations[operation]).length;
    for (let place = 0; place < count; place++) sites.push({ operation, place });
  }
  return sites;
}

export function readAngles({ operations }: Circuit, sites: readonly AngleSite[]): number[] {
  return sites.map(({ operation, place }) => anglesOf(operations[operation])[place]);
}

function isRotationLike(operation: Operation): operation is Rotation {
  return operation.kind === "gate" || "angle" in operation;
}

const labelOf = (rotation: Rotation): string => (rotation.kind === "gate" ? rotation.name : rotation.word);

function sameControls(left: readonly Control[], right: readonly Control[]): boolean {
  return (
    left.length === right.length &&
    left.every(({ qubit, value }, index) => qubit === right[index].qubit && value === right[index].value)
  );
}

function sameButForAngles(left: Operation, right: Operation): boolean {
  if (!isRotationLike(left) || !isRotationLike(right)) return isDeepStrictEqual(left, right);
  return (
    left.kind === right.kind &&
    labelOf(left) === labelOf(right) &&
    left.targets.every((qubit, index) => qubit === right.targets[index]) &&
    sameControls(left.controls, right.controls)
  );
}

/** Whether two circuits differ in no more than the angles that `sitesOf` lists. */
export function sameShape(left: Circuit, right: Circuit): boolean {
  return (
    left.numQubits === right.numQubits &&
    left.operations.length === right.operations.length &&
    left.operations.every((operation, index) => sameButForAngles(operation, right.operations[index]))
  );
}

/** The gradient by the parameters, from the derivative by each of `angles`. */
export function chainRule(angles: readonly VariedAngle[], derivatives: ArrayLike<number>, count: number): number[] {
  const gradient = new Array<number>(count).fill(0);
  for (let index = 0; index < angles.length; index++) {
    const { slopes } = angles[index];
    for (let n = 0; n < slopes.length; n++) gradient[slopes[n].parameter] += slopes[n].slope * derivatives[index];
  }
  return gradient;
}
