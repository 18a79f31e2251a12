/** Uniform numbers in [0, 1) from Park and Miller's generator, so that every machine times the same inputs. */
export function seededUniform(seed: number): () => number {
  const MODULUS = 2 ** 31 - 1;
  let state = (seed + 1) * 7919;
  return () => {
    state = (state * 48271) % MODULUS;
    return state / MODULUS;
  };
}

export function range(length: number): number[] {
  return Array.from({ length }, (_, n) => n);
}
