import { Circuit, channels, getState, kernel, NoiseModel, sample, sampleAsync } from "ketwork";
import { describe, expect, test } from "vitest";
import { nativeInfo, setThreadCount } from "../../../../native/addon.js";
import { ReferenceBackend, referenceDistribution } from "../../../support/reference-backend.js";
import { randomNoisyCircuit, worstDeviation } from "../../../support/reference-density.js";

/** Leaves the channels and measurements of a circuit with feedback to core's branching. */
class Stepwise extends ReferenceBackend {
  capabilities = { maxQubits: 20, feedback: false, noise: "sampled" };
}

const layers = kernel((k, width, depth) => {
  const q = k.qubits(width);
  for (let layer = 0; layer < depth; layer++) {
    for (const qubit of q) k.ry(0.3 + 0.1 * qubit - 0.07 * layer, qubit);
    for (let qubit = layer % 2; qubit + 1 < width; qubit += 2) k.cx(qubit, qubit + 1);
  }
  k.mz([0, width >> 1, width - 1]);
});
const noise = new NoiseModel().add("ry", channels.amplitudeDamping(0.01)).add("cx", channels.depolarizing2(0.01));

describe("noisy shots", () => {
  describe.each([
    ["statevector", "statevector"],
    ["density-matrix", "density-matrix"],
    ["a live state", new Stepwise()],
  ])("on %s", (_, backend) => {
    test.each([0, 1, 2, 3, 4, 5, 6, 7, 8])("follow the reference, seed %i", async (seed) => {
      const circuit = randomNoisyCircuit({ numQubits: 3, length: 12, seed, feedback: seed % 4, measure: true });
      const options = { backend, shots: 20_000, seed };
      const counts = sample(circuit, options).toJSON();
      expect(worstDeviation(counts, referenceDistribution(circuit))).toBeLessThan(5);
      expect((await sampleAsync(circuit, options)).toJSON()).toEqual(counts);
    });
  });

  test.each([
    [4, 30, 20_000],
    [9, 14, 4000],
  ])("agree with the density matrix on %i qubits, %i deep", (width, depth, shots) => {
    const chances = getState(layers(width, depth), { noise }).probabilities([0, width >> 1, width - 1]);
    const expected = new Map(
      Array.from(chances, (chance, value) => [[0, 1, 2].map((bit) => (value >> bit) & 1).join(""), chance]),
    );
    const counts = sample(layers(width, depth), { backend: "statevector", noise, shots, seed: 1 }).toJSON();
    expect(worstDeviation(counts, expected)).toBeLessThan(5);
  });

  test("are right on a state too large for threads to have one each", () => {
    const circuit = randomNoisyCircuit({ numQubits: 3, length: 12, seed: 1, measure: true });
    const counts = sample(new Circuit({ ...circuit, numQubits: 19 }), {
      backend: "statevector",
      shots: 20_000,
      seed: 1,
    });
    expect(worstDeviation(counts.toJSON(), referenceDistribution(circuit))).toBeLessThan(5);
  });

  test("stay finite through thousands of dampings in single precision", () => {
    const pumped = kernel((k) => {
      const q = k.qubit();
      for (let round = 0; round < 5000; round++) k.x(q);
    });
    const options = { noise: new NoiseModel().add("x", channels.amplitudeDamping(0.5)), shots: 500, seed: 1 };
    const counts = sample(pumped(), { ...options, backend: { name: "statevector", precision: "single" } }).toJSON();
    expect(
      worstDeviation(
        counts,
        new Map([
          ["0", 2 / 3],
          ["1", 1 / 3],
        ]),
      ),
    ).toBeLessThan(5);
  });

  test("are the same on any number of threads", () => {
    const { threads } = nativeInfo();
    const backend = { name: "statevector", precision: "single" };
    const misread = noise.clone().add("measure", channels.readout(0.1));
    const results = [1, 2, 5].map((count) => {
      setThreadCount(count);
      return sample(layers(10, 12), { backend, noise: misread, shots: 500, seed: 4 }).toJSON();
    });
    setThreadCount(threads);
    expect(results.slice(1)).toEqual([results[0], results[0]]);
  });
});
