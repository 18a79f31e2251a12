import type { JobControl } from "../../core/extension/index.js";
import type { LinearAlgebra } from "../../core/math/index.js";
import { awaitNativeJob } from "../../native/job.js";
import { nativeLinearAlgebra, type Routines } from "../../native/linalg/routines.js";
import { type Plan, planGeneralEigen, planHermitianEigen, planProduct, planQr, planSvd } from "./plans.js";

export function createLinearAlgebra(routines: Routines): LinearAlgebra {
  const native = nativeLinearAlgebra();
  const run = <Result>({ call, finish }: Plan<Result>): Result => finish(native.compute(routines, ...call));
  const start = async <Result>({ call, finish }: Plan<Result>, control: JobControl = {}): Promise<Result> =>
    finish(await awaitNativeJob(() => native.computeAsync(routines, ...call), control));
  return {
    multiply: (a, b) => run(planProduct(a, b)),
    qr: (matrix) => run(planQr(matrix)),
    svd: (matrix) => run(planSvd(matrix)),
    hermitianEigen: (matrix) => run(planHermitianEigen(matrix)),
    generalEigen: (matrix) => run(planGeneralEigen(matrix)),
    multiplyAsync: async (a, b, control) => start(planProduct(a, b), control),
    qrAsync: async (matrix, control) => start(planQr(matrix), control),
    svdAsync: async (matrix, control) => start(planSvd(matrix), control),
    hermitianEigenAsync: async (matrix, control) => start(planHermitianEigen(matrix), control),
    generalEigenAsync: async (matrix, control) => start(planGeneralEigen(matrix), control),
  };
}
