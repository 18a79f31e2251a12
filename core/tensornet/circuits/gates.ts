import type { Control, ExpPauliOperation, GateName, InitializeOperation } from "../../circuits/index.js";
import type { Footprint } from "../../circuits/light-cone.js";
import { product } from "../../circuits/noise/matrices.js";

/**
 * A tensor of a gate, on wires. Its axes are the gate's bond if it has one, the `diagonal` wires, the `changed` wires
 * after it, and those before it. A diagonal wire keeps its mode, which then lies on three tensors or more.
 */
export interface Factor extends Footprint {
  readonly data: Float64Array;
}

export interface Gate {
  readonly factors: readonly Factor[];
  /** The extent of the mode that all its factors share, if they do. */
  readonly bond?: number;
  /** "preparation" has no axes for its wires before it. "projection" is the one kind that is never cancelled. */
  readonly kind: "unitary" | "preparation" | "projection";
}

/** With more controls than this, a gate has a small tensor on each of them in place of one large one. */
const MOST_DENSE_CONTROLS = 2;

export const DIAGONAL_GATES: ReadonlySet<GateName> = new Set([
  "gphase",
  "id",
  "z",
  "s",
  "sdg",
  "t",
  "tdg",
  "rz",
  "p",
  "rzz",
]);

/** Row-major and interleaved. Z is its diagonal alone. */
export const PAULI_TENSORS: Readonly<Record<string, readonly number[]>> = {
  X: [0, 0, 1, 0, 1, 0, 0, 0],
  Y: [0, 0, 0, -1, 0, 1, 0, 0],
  Z: [1, 0, -1, 0],
};

/** A matrix on wires, the first the most significant. */
export interface Block {
  /** Only the diagonal, if `isDiagonal`. */
  readonly entries: ArrayLike<number>;
  readonly isDiagonal: boolean;
  readonly wires: readonly number[];
}

export function blockOf(matrix: ArrayLike<number>, isDiagonal: boolean, wires: readonly number[]): Block {
  if (!isDiagonal) return { entries: matrix, isDiagonal, wires };
  const size = 2 ** wires.length;
  const entries = new Float64Array(2 * size).map((_, part) => matrix[2 * (part >> 1) * (size + 1) + (part & 1)]);
  return { entries, isDiagonal, wires };
}

function identityLike({ entries, isDiagonal, wires }: Block): Float64Array {
  const identity = new Float64Array(entries.length);
  const stride = isDiagonal ? 2 : 2 * (2 ** wires.length + 1);
  for (let index = 0; index < identity.length; index += stride) identity[index] = 1;
  return identity;
}

/** `layers` lie one after another, along the bond or the controls. */
function stack(block: Block, layers: readonly ArrayLike<number>[], controls: readonly number[] = []): Factor {
  const data = new Float64Array(layers.length * block.entries.length);
  for (const [index, layer] of layers.entries()) data.set(layer, index * block.entries.length);
  if (block.isDiagonal) return { data, diagonal: [...controls, ...block.wires], changed: [] };
  return { data, diagonal: controls, changed: block.wires };
}

/** The identity in the bond's first term, and the projector onto the control's value in the others. */
function controlFactor({ qubit, value }: Control, bond: number): Factor {
  const data = new Float64Array(4 * bond);
  data[0] = data[2] = 1;
  for (let term = 1; term < bond; term++) data[4 * term + 2 * value] = 1;
  return { data, diagonal: [qubit], changed: [] };
}

/** Here and below, a control's `qubit` is a wire. */
export function matrixGate(block: Block, controls: readonly Control[]): Gate {
  if (controls.length === 0) return { kind: "unitary", factors: [stack(block, [block.entries])] };
  const identity = identityLike(block);
  if (controls.length <= MOST_DENSE_CONTROLS) {
    const active = controls.reduce((high, { value }) => 2 * high + value, 0);
    const layers = Array.from({ length: 2 ** controls.length }, (_, n) => (n === active ? block.entries : identity));
    const wires = controls.map((control) => control.qubit);
    return { kind: "unitary", factors: [stack(block, layers, wires)] };
  }
  // I + P (U - I), where P projects onto the controls' values.
  const change = identity.map((part, index) => block.entries[index] - part);
  const factors = [...controls.map((control) => controlFactor(control, 2)), stack(block, [identity, change])];
  return { kind: "unitary", bond: 2, factors };
}

/** cos + i sin W, or under controls I + P ((cos - 1) + i sin W), with a tensor on each qubit of the word W. */
export function pauliGate({ angle, word, targets, controls }: Omit<ExpPauliOperation, "kind">): Gate {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const weights = controls.length === 0 ? [cos, 0, 0, sin] : [1, 0, cos - 1, 0, 0, sin];
  const bond = weights.length / 2;
  const letters = targets.flatMap((wire, place) => {
    if (word[place] === "I") return [];
    const block = { entries: PAULI_TENSORS[word[place]], isDiagonal: word[place] === "Z", wires: [wire] };
    return stack(block, [...Array(bond - 1).fill(identityLike(block)), block.entries]);
  });
  const first = { data: Float64Array.from(weights), diagonal: [], changed: [] };
  const factors = [first, ...controls.map((control) => controlFactor(control, bond)), ...letters];
  return { kind: "unitary", bond, factors };
}

export function preparation({ amplitudes, targets }: Omit<InitializeOperation, "kind">): Gate {
  return { kind: "preparation", factors: [{ data: amplitudes, diagonal: [], changed: targets.toReversed() }] };
}

export function projection(wire: number, value: 0 | 1, probability: number): Gate {
  const data = new Float64Array(4);
  data[2 * value] = probability ** -0.5;
  return { kind: "projection", factors: [{ data, diagonal: [wire], changed: [] }] };
}

/** The wire of a unitary gate that has only one, and a single tensor. */
export function soleWireOf({ kind, factors, bond }: Gate): number | undefined {
  const [{ diagonal, changed }] = factors;
  if (kind !== "unitary" || bond !== undefined || diagonal.length + changed.length !== 1) return undefined;
  return diagonal[0] ?? changed[0];
}

function fullMatrixOf({ factors: [{ data, changed }] }: Gate): ArrayLike<number> {
  return changed.length === 1 ? data : [data[0], data[1], 0, 0, 0, 0, data[2], data[3]];
}

/** Two gates on one wire, as one. */
export function fuse(earlier: Gate, later: Gate, wire: number): Gate {
  const matrix = product(fullMatrixOf(later), fullMatrixOf(earlier));
  const isDiagonal = earlier.factors[0].changed.length + later.factors[0].changed.length === 0;
  return matrixGate(blockOf(matrix, isDiagonal, [wire]), []);
}
