import {
  type ExpPauliOperation,
  type Operation,
  pauliRotationsOf,
  type ReversibleOperation,
} from "../../../core/circuits/index.js";
import { encodeImages, joinFactors, opcodes, pauliTarget, targetFlags } from "../../../core/qec/index.js";
import { imagesOf } from "./clifford-images.js";

export interface LoweredGate {
  readonly opcode: number;
  readonly targets: readonly number[];
  readonly detail: number;
}

const ANGLE_TOLERANCE = 1e-9;

/**
 * A control is the projector (1 ± Z)/2, so under `c` of them exp(iθP) is the product, over the subsets S of the
 * controls, of exp(±iθ Z_S P / 2^c). The engine's rotation by -P is exp(iπP/4), and four of them do nothing.
 */
function lowerExpPauli({ angle, word, targets, controls }: ExpPauliOperation): LoweredGate[] | undefined {
  const steps = (angle % (2 * Math.PI)) / 2 ** controls.length / (Math.PI / 4);
  if (Math.abs(steps - Math.round(steps)) * 2 ** controls.length > ANGLE_TOLERANCE) return undefined;
  if (Math.round(steps) === 0) return [];
  const factors = targets.flatMap((qubit, place) => (word[place] === "I" ? [] : [pauliTarget(word[place], qubit)]));
  let terms = [{ factors, steps: Math.round(steps) }];
  for (const { qubit, value } of controls) {
    const sign = value === 1 ? -1 : 1;
    terms = terms.flatMap((term) => [
      term,
      { factors: [...term.factors, pauliTarget("Z", qubit)], steps: sign * term.steps },
    ]);
  }
  return terms.flatMap(({ factors: [first, ...rest], steps }) => {
    if (first === undefined) return [];
    const rotation = {
      opcode: opcodes.rotate,
      targets: joinFactors([first | targetFlags.inverted, ...rest]),
      detail: 0,
    };
    return new Array<LoweredGate>(steps & 3).fill(rotation);
  });
}

/** The engine's instructions for an operation, up to a global phase, or undefined if it is not Clifford. */
export function lowerGate(operation: ReversibleOperation): LoweredGate[] | undefined {
  if (operation.kind === "exp-pauli") return lowerExpPauli(operation);
  if (operation.kind === "excitation") {
    const rotations = pauliRotationsOf(operation).map(lowerExpPauli);
    return rotations.every((gates) => gates !== undefined) ? rotations.flat() : undefined;
  }
  const targets = [...operation.controls.map((control) => control.qubit), ...operation.targets];
  if (targets.length === 0) return [];
  const images = imagesOf(operation);
  return (
    images && [{ opcode: targets.length === 1 ? opcodes.gate1 : opcodes.gate2, targets, detail: encodeImages(images) }]
  );
}

/** The first operation, at any depth, that a stabilizer simulation cannot apply. */
export function findNonClifford(operations: readonly Operation[]): Operation | undefined {
  for (const operation of operations) {
    if (operation.kind === "initialize" || ("controls" in operation && !lowerGate(operation))) return operation;
    if (operation.kind === "channel" && !operation.channel.paulis) return operation;
    const nested =
      "body" in operation ? [...operation.body, ...("otherwise" in operation ? operation.otherwise : [])] : [];
    const found = findNonClifford(nested);
    if (found) return found;
  }
  return undefined;
}
