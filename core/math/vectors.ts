/** Short real vectors, such as the parameters of an optimization. */
export type Vector = readonly number[];

export function dot(left: Vector, right: Vector): number {
  let sum = 0;
  for (let index = 0; index < left.length; index++) sum += left[index] * right[index];
  return sum;
}

export function norm(vector: Vector): number {
  return Math.sqrt(dot(vector, vector));
}

/** The largest absolute value. */
export function maxNorm(vector: Vector): number {
  let largest = 0;
  for (let index = 0; index < vector.length; index++) largest = Math.max(largest, Math.abs(vector[index]));
  return largest;
}

/** `base + factor * step`, as a new vector. */
export function plusScaled(base: Vector, factor: number, step: Vector): number[] {
  const result = base.slice();
  addScaled(result, factor, step);
  return result;
}

/** Adds `factor * step` in place. */
export function addScaled(target: number[], factor: number, step: Vector): void {
  for (let index = 0; index < target.length; index++) target[index] += factor * step[index];
}
