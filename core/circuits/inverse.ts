import { gates } from "./gates.js";
import type { ReversibleOperation } from "./operations.js";

export function conjugateTranspose(matrix: Float64Array): Float64Array {
  const size = Math.sqrt(matrix.length / 2);
  const result = new Float64Array(matrix.length);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) {
      result[2 * (column * size + row)] = matrix[2 * (row * size + column)];
      result[2 * (column * size + row) + 1] = -matrix[2 * (row * size + column) + 1];
    }
  }
  return result;
}

export function inverseOf(operation: ReversibleOperation): ReversibleOperation {
  if (operation.kind === "gate") return { ...operation, ...gates[operation.name].inverse(operation.angles) };
  if ("angle" in operation) return { ...operation, angle: -operation.angle };
  return { ...operation, matrix: conjugateTranspose(operation.matrix) };
}
