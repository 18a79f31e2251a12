import type { Channel } from "../../../core/circuits/index.js";
import { range } from "../../../core/math/index.js";

const ROUNDING = 8 * Number.EPSILON;

function addTensorSquare(sum: Float64Array, bounds: Float64Array, operator: Float64Array, size: number): void {
  const entries = range(size * size).filter((at) => operator[2 * at] !== 0 || operator[2 * at + 1] !== 0);
  for (const left of entries) {
    for (const right of entries) {
      const row = Math.floor(left / size) * size + Math.floor(right / size);
      const at = row * size * size + (left % size) * size + (right % size);
      const re = operator[2 * left] * operator[2 * right] + operator[2 * left + 1] * operator[2 * right + 1];
      const im = operator[2 * left + 1] * operator[2 * right] - operator[2 * left] * operator[2 * right + 1];
      sum[2 * at] += re;
      sum[2 * at + 1] += im;
      bounds[at] += Math.abs(re) + Math.abs(im);
    }
  }
}

const superoperators = new WeakMap<Channel, Float64Array>();

/** The sum of K ⊗ conj(K). Terms that cancel give an exact zero, since the engine skips zeros. */
export function superoperatorOf(channel: Channel): Float64Array {
  const known = superoperators.get(channel);
  if (known) return known;
  const size = 2 ** channel.numQubits;
  const sum = new Float64Array(2 * size ** 4);
  const bounds = new Float64Array(size ** 4);
  for (const operator of channel.kraus) addTensorSquare(sum, bounds, operator, size);
  const matrix = sum.map((part, at) => (Math.abs(part) > ROUNDING * bounds[at >> 1] ? part : 0));
  superoperators.set(channel, matrix);
  return matrix;
}

/** Whether all Pauli errors are equally likely. Such a channel commutes with every unitary on its qubits. */
export function isDepolarizing({ paulis, numQubits }: Channel): boolean {
  return (
    paulis?.length === 4 ** numQubits && paulis.slice(1).every((error) => error.probability === paulis[1].probability)
  );
}

/** The tensor product of two real matrices on two qubits, both interleaved. */
export function sideBySide(high: Float64Array, low: Float64Array): Float64Array {
  const matrix = new Float64Array(2 * 256);
  for (let row = 0; row < 16; row++) {
    for (let column = 0; column < 16; column++) {
      matrix[2 * (16 * row + column)] =
        high[2 * (4 * (row >> 2) + (column >> 2))] * low[2 * (4 * (row & 3) + (column & 3))];
    }
  }
  return matrix;
}
