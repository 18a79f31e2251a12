import { nativeDomain } from "../addon.js";
import type { WithAsync } from "../job.js";

/** "auto" follows KETWORK_LINALG, and without it gives large problems to the system's library. */
export type Routines = "auto" | "builtin" | "system";

export type Floats = Float32Array | Float64Array;

/** As BLAS spells it: real single and double, complex single and double. */
export type ElementType = "s" | "d" | "c" | "z";

export type MatrixOperation = "multiply" | "qr" | "svd" | "hermitianEigen" | "generalEigen";

/** `rows` and `columns` are those of what is stored. */
export interface NativeMatrix {
  readonly data: Floats;
  readonly rows: number;
  readonly columns: number;
  readonly transposed: boolean;
  readonly conjugated: boolean;
}

interface Tasks {
  /** Gives the members of the result, in the order of linalg.h. */
  compute(routines: Routines, operation: MatrixOperation, type: ElementType, ...operands: NativeMatrix[]): Floats[];
}

interface Functions {
  /** The library that large problems go to; undefined for the built-in routines. */
  libraryInUse(routines: Routines): string | undefined;
}

export function nativeLinearAlgebra(): WithAsync<Tasks> & Functions {
  return nativeDomain("linalg");
}
