import { op } from "ketwork";
import { uccsdAnsatz, vqe } from "ketwork/solvers";
import { expect, test } from "vitest";
import { useCudaEmulator } from "../../support/cuda-emulator.js";
import { checkGradients } from "./gradients.js";

const emulator = useCudaEmulator();

test.each([1, 3, 6, 10])("the adjoint method on the GPU agrees with the reference on %i qubits", async (numQubits) => {
  await checkGradients(numQubits, numQubits, "cuda");
  expect(emulator.usage().launches).toBeGreaterThan(0);
  expect(emulator.usage().allocatedBytes).toBe(0);
});

test("UCCSD runs on the GPU when that is asked for", async () => {
  const result = await vqe(uccsdAnsatz(4, 2), op`Z0 + 0.5 X0 X1 Y2 Y3`, { backend: "cuda" });
  expect(result).toMatchObject({ backend: "cuda", gradientMethod: "adjoint", converged: true });
  expect(result.energy).toBeCloseTo(-Math.hypot(1, 0.5), 9);
  expect(emulator.usage().launches).toBeGreaterThan(result.evaluations);
});
