import { intoZBasis } from "../../execution/basis-change.js";
import type { GateOperation } from "../../operations.js";
import { closedControls, gate } from "../operation-builders.js";
import { conjugated, expPauliGates } from "./lowering.js";

const { PI } = Math;

const controlledX = (controls: readonly number[], target: number) => gate("x", [], [target], closedControls(controls));

/** X under any number of controls, from Toffoli gates and a borrowed qubit, whose state comes back as it was. */
function borrowingX(controls: readonly number[], target: number, borrowed: number): GateOperation[] {
  if (controls.length <= 2) return [controlledX(controls, target)];
  const half = Math.ceil(controls.length / 2);
  const toggle = borrowingX(controls.slice(0, half), borrowed, target);
  const flip = borrowingX([...controls.slice(half), borrowed], target, controls[0]);
  return [...toggle, ...flip, ...toggle, ...flip];
}

/** A phase under two or more controls: with a the last control and b all others, 2ab = a - (a xor b) + b. */
function peelPhase(angle: number, controls: readonly number[], target: number): GateOperation[] {
  const [others, last] = [controls.slice(0, -1), controls[controls.length - 1]];
  const half = (sign: number, on: readonly number[]) => gate("p", [(sign * angle) / 2], [target], closedControls(on));
  const toggle = borrowingX(others, last, target);
  return [half(1, [last]), ...toggle, half(-1, [last]), ...toggle, half(1, others)];
}

/** Rewrites a controlled gate as simpler ones, exactly. Repeated, it ends in gates that qelib1.inc has. */
export function simplifyControlled(operation: GateOperation): GateOperation[] {
  const { name, angles, targets, controls } = operation;
  const qubits = controls.map(({ qubit }) => qubit);
  const flips = controls.filter(({ value }) => value === 0).map(({ qubit }) => gate("x", [], [qubit]));
  if (flips.length > 0) return conjugated(flips, [{ ...operation, controls: closedControls(qubits) }]);

  const [target, other] = targets;
  const controlled = (inner: GateOperation["name"], ...values: number[]) => gate(inner, values, targets, controls);
  const phase = (angle: number) => [controlled("p", angle)];
  switch (name) {
    case "id":
      return [gate("id", [], targets)];
    case "gphase":
      return [gate("p", angles, qubits.slice(-1), controls.slice(0, -1))];
    case "p":
      return peelPhase(angles[0], qubits, target);
    case "z":
      return phase(PI);
    case "s":
    case "sdg":
      return phase(name === "s" ? PI / 2 : -PI / 2);
    case "t":
    case "tdg":
      return phase(name === "t" ? PI / 4 : -PI / 4);
    case "x":
    case "y":
      return conjugated(intoZBasis({ basis: name, qubit: target }), phase(PI));
    case "h":
      return conjugated([gate("ry", [-PI / 4], targets)], phase(PI));
    case "sx":
    case "sxdg":
      return conjugated([gate("h", [], targets)], phase(name === "sx" ? PI / 2 : -PI / 2));
    case "rz":
      return [...phase(angles[0]), gate("gphase", [-angles[0] / 2], [], controls)];
    case "u":
      return [...phase(angles[2]), controlled("ry", angles[0]), ...phase(angles[1])];
    case "swap":
      return conjugated([controlledX([other], target)], [controlledX([...qubits, target], other)]);
    case "rx":
    case "ry":
    case "rxx":
    case "ryy":
    case "rzz":
      return expPauliGates({
        kind: "exp-pauli",
        angle: -angles[0] / 2,
        word: name.slice(1).toUpperCase(),
        targets,
        controls,
      });
  }
}
