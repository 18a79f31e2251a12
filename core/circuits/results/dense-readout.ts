import { type Complex, complex } from "../../math/complex.js";
import { range } from "../../math/integers.js";
import type { SimulationState } from "../simulation-state.js";

/** Amplitudes are read about 2^20 at a time, so that no copy of a large state is made. */
const BLOCK_QUBITS = 20;

/** <bra|ket>, for states of the same width. */
export function innerProduct(bra: SimulationState, ket: SimulationState): Complex {
  const count = 2 ** Math.min(bra.numQubits, BLOCK_QUBITS);
  let [re, im] = [0, 0];
  for (let start = 0; start < 2 ** bra.numQubits; start += count) {
    const left = bra.amplitudes(start, count);
    const right = ket.amplitudes(start, count);
    for (let part = 0; part < left.length; part += 2) {
      re += left[part] * right[part] + left[part + 1] * right[part + 1];
      im += left[part] * right[part + 1] - left[part + 1] * right[part];
    }
  }
  return complex(re, im);
}

/** For each value of `qubits`, the first the least significant, the index at which all other qubits are 0. */
function indicesOf(qubits: readonly number[]): number[] {
  return qubits.reduce((indices, qubit) => indices.concat(indices.map((index) => index + 2 ** qubit)), [0]);
}

/** Adds |vector><vector| to a row-major matrix. */
function addProjector(matrix: Float64Array, vector: Float64Array): void {
  for (let row = 0, at = 0; row < vector.length; row += 2) {
    for (let column = 0; column < vector.length; column += 2, at += 2) {
      matrix[at] += vector[row] * vector[column] + vector[row + 1] * vector[column + 1];
      matrix[at + 1] += vector[row + 1] * vector[column] - vector[row] * vector[column + 1];
    }
  }
}

/** Traces out all but `kept`. The result is row-major and interleaved, `kept[0]` the least significant. */
export function partialTrace(state: SimulationState, kept: readonly number[]): Float64Array {
  const numLow = Math.min(state.numQubits, BLOCK_QUBITS - kept.length);
  const blockSize = 2 ** numLow;
  const traced = range(state.numQubits).filter((qubit) => !kept.includes(qubit));
  const lowTraced = indicesOf(traced.filter((qubit) => qubit < numLow));
  const blockStarts = indicesOf(kept.filter((qubit) => qubit >= numLow));
  // Where each value of the kept qubits lies: in which of the blocks, and where in it.
  const places = indicesOf(kept).map((index) => ({
    block: blockStarts.indexOf(index - (index % blockSize)),
    offset: index % blockSize,
  }));
  const vector = new Float64Array(2 * places.length);
  const matrix = new Float64Array(2 * places.length ** 2);
  for (const high of indicesOf(traced.filter((qubit) => qubit >= numLow))) {
    const blocks = blockStarts.map((start) => state.amplitudes(high + start, blockSize));
    for (const low of lowTraced) {
      for (let value = 0; value < places.length; value++) {
        const { block, offset } = places[value];
        vector[2 * value] = blocks[block][2 * (low + offset)];
        vector[2 * value + 1] = blocks[block][2 * (low + offset) + 1];
      }
      addProjector(matrix, vector);
    }
  }
  return matrix;
}
