/** With a norm of at most 1/2, the rest of the series is below 1e-16. */
const TAYLOR_TERMS = 14;

function multiply(left: Float64Array, right: Float64Array, size: number): Float64Array {
  const product = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let inner = 0; inner < size; inner++) {
      const weight = left[row * size + inner];
      if (weight === 0) continue;
      for (let column = 0; column < size; column++) {
        product[row * size + column] += weight * right[inner * size + column];
      }
    }
  }
  return product;
}

/** The exponential of a small real matrix, row-major, by scaling and squaring. */
export function realExponential(matrix: Float64Array, size: number): Float64Array {
  let norm = 0;
  for (let row = 0; row < size; row++) {
    const entries = matrix.subarray(row * size, (row + 1) * size);
    norm = Math.max(
      norm,
      entries.reduce((sum, entry) => sum + Math.abs(entry), 0),
    );
  }
  if (!Number.isFinite(norm)) return matrix.map(() => Number.NaN);
  const squarings = Math.max(0, Math.ceil(Math.log2(norm)) + 1);
  let result: Float64Array = new Float64Array(size * size);
  for (let power = TAYLOR_TERMS + 1; power > 0; power--) {
    const scale = 2 ** -squarings / power;
    result = multiply(matrix, result, size);
    for (let n = 0; n < result.length; n++) result[n] *= scale;
    for (let n = 0; n < size; n++) result[n * size + n] += 1;
  }
  for (let n = 0; n < squarings; n++) result = multiply(result, result, size);
  return result;
}
