import { Tensor } from "ketwork";
import { describe, expect, it } from "vitest";
import { linearAlgebraEngines } from "../../../core/math/index.js";
import { ketwork } from "../../support/cli.js";
import { failure } from "../../support/failure.js";
import { testRoutines } from "./agreement.js";

const { available, reason } = linearAlgebraEngines.describe("system");
if (!available) process.stderr.write(`Skipping the tests of the system's BLAS and LAPACK: ${reason}\n`);

const doctor = (setting) => ketwork(["doctor"], { env: { KETWORK_LINALG: setting } });

describe.runIf(available)("the system's BLAS and LAPACK", () => {
  testRoutines("system");

  it("is what the doctor reports", () => {
    expect(doctor("").stdout).toMatch(/linear algebra +.*(blas|mkl|accelerate)/i);
  });
});

describe("the choice of routines", () => {
  it("follows KETWORK_LINALG", () => {
    expect(doctor("builtin").stdout).toMatch(/linear algebra +built in/);
    expect(doctor("fastest").stderr).toMatch(/KETWORK_LINALG is "fastest"/);
    expect(doctor("./no-such-library.so").stderr).toMatch(/no-such-library/);
  });
});

describe("a linear-algebra engine", () => {
  const engine = linearAlgebraEngines.get("auto");
  const matrix = Tensor.real([2, 2], [3, 0, 4, 5]);

  it("works off the main thread", async () => {
    const { values } = await engine.svdAsync(matrix);
    expect(values[0]).toBeCloseTo(Math.sqrt(45), 12);
    expect([...(await engine.multiplyAsync({ transpose: matrix }, matrix)).data]).toEqual([25, 20, 20, 25]);
    await expect(engine.qrAsync(matrix, { signal: AbortSignal.abort() })).rejects.toEqual(failure("ABORTED"));
  });

  it.each([
    [() => engine.svd(Tensor.real([1, 2], [1, Number.NaN])), /NaN/],
    [() => engine.hermitianEigen(Tensor.real([2, 3])), /square/],
    [() => engine.qr(Tensor.real([2])), /rank 1/],
    [() => engine.multiply(matrix, Tensor.real([3, 2])), /2 x 2 matrix cannot multiply a 3 x 2/],
    [() => engine.multiply(matrix, Tensor.complex([2, 2])), /same kind/],
  ])("refuses wrong operands", (call, message) => {
    expect(call).toThrow(failure("INVALID_ARGUMENT", message));
  });
});
