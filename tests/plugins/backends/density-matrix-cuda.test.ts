import { getState, sample } from "ketwork";
import { expect, test } from "vitest";
import { useCudaEmulator } from "../../support/cuda-emulator.js";
import { referenceBranches, referenceDistribution } from "../../support/reference-backend.js";
import { densityOfBranches, largestGap, randomNoisyCircuit, worstDeviation } from "../../support/reference-density.js";

const emulator = useCudaEmulator();

test.each([3, 6])("a density matrix of %i qubits runs on the GPU", (numQubits) => {
  const circuit = randomNoisyCircuit({ numQubits, length: 12, seed: numQubits });
  const state = getState(circuit, { backend: { name: "density-matrix", device: "cuda" } });
  const { launches } = emulator.usage();
  const expected = densityOfBranches(referenceBranches(circuit), [2, 0]);
  expect(largestGap(state.reducedDensityMatrix([2, 0]).data, expected)).toBeLessThan(1e-12);
  state.dispose();
  getState(circuit, { backend: { name: "density-matrix", device: "cuda" } }).dispose();
  expect(emulator.usage().launches).toBeGreaterThan(launches);
});

test.each([1, 5])("trajectories run on the GPU, seed %i", (seed) => {
  const circuit = randomNoisyCircuit({ numQubits: 3, length: 8, seed, measure: true });
  const counts = sample(circuit, { backend: "cuda", shots: 20_000, seed }).toJSON();
  expect(worstDeviation(counts, referenceDistribution(circuit))).toBeLessThan(5);
});
