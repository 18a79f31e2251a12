const FORTRAN_NUMBER = /^([-+]?(?:\d+(?:\.\d*)?|\.\d+))(?:[deq]([-+]?\d+)|([-+]\d{3}))?$/i;

/** Reads `1.5D-03` too, and `1.5-103`, as Fortran writes a long exponent. NaN for what is no finite number. */
export function readNumber(field: string | undefined): number {
  const [, digits, exponent, longExponent] = FORTRAN_NUMBER.exec(field?.replaceAll("\u2212", "-") ?? "") ?? [];
  const value = Number(`${digits}e${exponent ?? longExponent ?? 0}`);
  return Number.isFinite(value) ? value : Number.NaN;
}

export function fieldsOf(line: string): string[] {
  return line.match(/\S+/g) ?? [];
}
