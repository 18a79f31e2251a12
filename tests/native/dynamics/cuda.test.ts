import { op, spin } from "ketwork";
import { evolve } from "ketwork/dynamics";
import { expect, test } from "vitest";
import { actionSuite } from "../../core/dynamics/action-suite.js";
import { useCudaEmulator } from "../../support/cuda-emulator.js";
import { expectClose } from "../../support/expectations.js";

const emulator = useCudaEmulator();

actionSuite({ device: "cuda", runs: 2, pure: [[2], [5, 3, 2, 3, 4]], mixed: [[2], [3, 2, 3]] });

test.each(["dopri8", "krylov"])("a batch under %s equals the CPU's, and frees its memory", async (integrator) => {
  const hamiltonians = [op`Y0 + 0.3 Z0 X1`, op`0`];
  const options = {
    dimensions: [2, 2],
    schedule: [0, 1],
    initialState: "uniform",
    collapseOperators: [spin.minus(1)],
    integrator,
  };
  const { allocatedBytes } = emulator.usage();
  const onGpu = await evolve(hamiltonians, { ...options, device: "cuda" });
  const onCpu = await evolve(hamiltonians, options);
  expect([onGpu[0].device, onCpu[0].device]).toEqual(["cuda", "cpu"]);
  for (const n of [0, 1]) expectClose(onGpu[n].finalState.data, onCpu[n].finalState.data, 1e-10);
  expect(emulator.usage().launches).toBeGreaterThan(20);
  expect(emulator.usage().allocatedBytes).toBe(allocatedBytes);
});
