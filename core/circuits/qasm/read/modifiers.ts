import type { GateName } from "../../gates.js";
import { inverseOf } from "../../inverse.js";
import type { Control, GateOperation, Operation, ReversibleOperation } from "../../operations.js";
import { type Budget, limits, overLimit, SMALL_STEP } from "../limits.js";
import { matrixOf, toInterleaved } from "../linear/matrix.js";
import { principalAngle, unitaryPower } from "../linear/power.js";
import type { Modifier } from "../syntax/tree.js";
import { malformed } from "./faults.js";
import { isReversible } from "./redefinition.js";

export interface AppliedModifier {
  readonly name: Modifier["name"];
  readonly numControls: number;
  /** `inv` is the power -1. */
  readonly exponent: number;
}

/** The gates whose eigenvalues are e^(i rate angle) and 1 or its conjugate, so that a power just scales the angle. */
const rates: Partial<Record<GateName, number>> = {
  gphase: 1,
  p: 1,
  rx: 0.5,
  ry: 0.5,
  rz: 0.5,
  rxx: 0.5,
  ryy: 0.5,
  rzz: 0.5,
};
const { PI } = Math;
const fixedPhases: Partial<Record<GateName, number>> = { z: PI, s: PI / 2, sdg: -PI / 2, t: PI / 4, tdg: -PI / 4 };

/** `qubits` are all the operands: each control modifier takes the next ones from the front. */
export function applyModifiers(
  operations: readonly Operation[],
  modifiers: readonly AppliedModifier[],
  qubits: readonly number[],
  budget: Budget,
): Operation[] {
  const unbarred = operations.filter(({ kind }) => kind !== "barrier");
  if (!unbarred.every(isReversible)) throw malformed("A gate that resets a qubit cannot take a modifier.");
  let steps: ReversibleOperation[] = unbarred;
  let end = modifiers.reduce((total, { numControls }) => total + numControls, 0);
  for (const { name, numControls, exponent } of modifiers.toReversed()) {
    budget.spend((1 + steps.length) * (1 + qubits.length) * SMALL_STEP);
    if (numControls === 0) {
      steps = power(steps, exponent, budget);
      continue;
    }
    const value = name === "ctrl" ? 1 : 0;
    const controls = qubits.slice(end - numControls, end).map((qubit): Control => ({ qubit, value }));
    steps = steps.map((step) => ({ ...step, controls: controls.concat(step.controls) }));
    end -= numControls;
  }
  return steps;
}

function power(steps: ReversibleOperation[], exponent: number, budget: Budget): ReversibleOperation[] {
  if (exponent === 0 || steps.length === 0) return [];
  const [first] = steps;
  const scaled = steps.length === 1 && Math.abs(exponent) !== 1 && first.kind === "gate" && scaleAngle(first, exponent);
  if (scaled) return [scaled];
  if (!Number.isInteger(exponent)) return [fractionalPower(steps, exponent, budget)];
  const once = exponent < 0 ? steps.map(inverseOf).reverse() : steps;
  budget.spend(steps.length * Math.abs(exponent) * SMALL_STEP);
  budget.require(steps.length * Math.abs(exponent));
  return new Array<ReversibleOperation[]>(Math.abs(exponent)).fill(once).flat();
}

function scaleAngle(step: GateOperation, exponent: number): GateOperation | undefined {
  const fixedPhase = fixedPhases[step.name];
  if (fixedPhase !== undefined) return scaleAngle({ ...step, name: "p", angles: [fixedPhase] }, exponent);
  const rate = rates[step.name];
  if (rate === undefined) return undefined;
  const turn = Number.isInteger(exponent) ? rate * step.angles[0] : principalAngle(rate * step.angles[0]);
  // After a full turn both eigenvalues of a rotation are -1, and its principal root is no rotation.
  if (rate !== 1 && !Number.isInteger(exponent) && Math.abs(turn - PI) < 1e-9) return undefined;
  const angle = (turn / rate) * exponent;
  if (!Number.isFinite(angle)) throw malformed(`This power makes an angle of ${angle}; it must be a finite number.`);
  return { ...step, angles: [angle] };
}

function fractionalPower(steps: ReversibleOperation[], exponent: number, budget: Budget): ReversibleOperation {
  // The power of a controlled gate is the controlled power.
  const controls = steps.length === 1 ? steps[0].controls : [];
  const inner = steps.length === 1 ? [{ ...steps[0], controls: [] }] : steps;
  const targets = [...new Set(inner.flatMap((step) => [...step.controls.map(({ qubit }) => qubit), ...step.targets]))];
  if (targets.length > limits.powerQubits) {
    throw overLimit("The number of qubits under a fractional power", limits.powerQubits);
  }
  const size = 2 ** targets.length;
  budget.spend(size * size * (steps.length + 4 * size));
  const matrix = toInterleaved(unitaryPower(matrixOf(inner, targets), exponent));
  if (targets.length > 0) return { kind: "unitary", name: "pow", matrix, targets, controls };
  return { kind: "gate", name: "gphase", angles: [Math.atan2(matrix[1], matrix[0])], targets, controls };
}
