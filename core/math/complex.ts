export interface Complex {
  readonly re: number;
  readonly im: number;
}

/** A real number stands for the complex number with no imaginary part. */
export type Scalar = number | Complex;

export function complex(re: number, im = 0): Complex {
  return { re, im };
}

/** Whether `value` is a finite real or complex number. */
export function isScalar(value: unknown): value is Scalar {
  if (typeof value === "number") return Number.isFinite(value);
  if (typeof value !== "object" || value === null) return false;
  return Number.isFinite((value as Complex).re) && Number.isFinite((value as Complex).im);
}

export function toComplex(value: Scalar): Complex {
  return typeof value === "number" ? complex(value) : complex(value.re, value.im);
}

export function addComplex(a: Complex, b: Complex): Complex {
  return complex(a.re + b.re, a.im + b.im);
}

/** Adding 0 turns -0 into 0, which would otherwise show in printed results and fail strict comparisons. */
export function multiplyComplex(a: Complex, b: Complex): Complex {
  return complex(a.re * b.re - a.im * b.im + 0, a.re * b.im + a.im * b.re + 0);
}

export function conjugate(a: Complex): Complex {
  return complex(a.re, 0 - a.im);
}

/** For interleaved parts, which it returns. */
export function conjugateInPlace<Parts extends Float64Array | Float32Array>(parts: Parts): Parts {
  for (let part = 1; part < parts.length; part += 2) parts[part] = 0 - parts[part];
  return parts;
}
