import { KetworkError } from "../../core/extension/index.js";
import { type BinaryMatrixLike, range, SparseBinaryMatrix } from "../../core/math/index.js";
import type { Code } from "../../core/qec/index.js";
import { codeOfLayout } from "./css-layout.js";

const MAX_SIZE = 100_000;

/** For the checks A and B, the X checks are [A ⊗ I | I ⊗ Bᵀ] and the Z checks [I ⊗ B | Aᵀ ⊗ I]. */
export function hypergraphProductCode(first: BinaryMatrixLike, second: BinaryMatrixLike): Code {
  const [a, b] = [SparseBinaryMatrix.from(first), SparseBinaryMatrix.from(second)];
  const size = (a.rows + a.columns) * (b.rows + b.columns);
  if (size > MAX_SIZE) {
    const message = `The product has ${size} qubits and checks, and the limit is ${MAX_SIZE}. Use smaller codes.`;
    throw new KetworkError("LIMIT_EXCEEDED", message);
  }
  const [aRows, bRows] = [a.transpose(), b.transpose()];
  const ofBits = (aBit: number, bBit: number): number => aBit * b.columns + bBit;
  const ofChecks = (aCheck: number, bCheck: number): number => a.columns * b.columns + aCheck * b.rows + bCheck;
  const x = range(a.rows).flatMap((aCheck) =>
    range(b.columns).map((bBit) => [
      ...aRows.column(aCheck).map((aBit) => ofBits(aBit, bBit)),
      ...b.column(bBit).map((bCheck) => ofChecks(aCheck, bCheck)),
    ]),
  );
  const z = range(a.columns).flatMap((aBit) =>
    range(b.rows).map((bCheck) => [
      ...bRows.column(bCheck).map((bBit) => ofBits(aBit, bBit)),
      ...a.column(aBit).map((aCheck) => ofChecks(aCheck, bCheck)),
    ]),
  );
  return codeOfLayout({ numQubits: ofChecks(a.rows, 0), x, z, isScheduled: false });
}
