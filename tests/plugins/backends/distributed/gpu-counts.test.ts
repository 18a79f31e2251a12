import { kernel, sample } from "ketwork";
import { beforeEach, expect, test } from "vitest";
import { useCudaEmulator } from "../../../support/cuda-emulator.js";

const emulator = useCudaEmulator();
beforeEach(() => emulator.configure({ deviceCount: 2 }));

test.each([
  [12, { deviceIds: [0, 1] }],
  [17, { deviceIds: [0, 1] }],
  [18, { maxGpuMemoryMb: 1 }],
])("a seed gives the counts of one GPU, for %i qubits and %j", (numQubits, options) => {
  const fan = kernel((k) => {
    const q = k.qubits(numQubits);
    for (const n of [numQubits - 1, 9, 2]) k.ry(0.3 + n / 9, q[n]);
    k.cx(q[9], q[numQubits - 2]);
  });
  const counts = (backend) => sample(fan(), { backend, shots: 100_000, seed: 3 }).toJSON();
  expect(counts({ name: "distributed", ...options })).toEqual(counts("cuda"));
});
