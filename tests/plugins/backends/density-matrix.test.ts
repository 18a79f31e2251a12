import { Circuit, channels, getState, kernel, NoiseModel, observe, op, sample } from "ketwork";
import { describe, expect, test } from "vitest";
import { failure } from "../../support/failure.js";
import { randomCircuit } from "../../support/random-circuits.js";
import { referenceBranches } from "../../support/reference-backend.js";
import { densityOfBranches, largestGap, randomNoisyCircuit } from "../../support/reference-density.js";

const backend = "density-matrix";

const H = op`0.5 + X0 Y1 - 0.7 Y0 Y1 Z2 + 0.3 Y0 Y1 Y2 + 1.1 Z1 - 0.4 X2`;
const referenceMean = (branches) =>
  H.pauliTerms().reduce((sum, { coefficient, factors }) => {
    const parts = factors.split(" ").filter((factor) => /\d/.test(factor));
    const words = {
      offsets: Uint32Array.of(0, parts.length),
      qubits: Uint32Array.from(parts, (factor) => Number(factor[1])),
      letters: Uint8Array.from(parts, (factor) => "IXZY".indexOf(factor[0])),
    };
    return branches.reduce(
      (all, { probability, state }) => all + coefficient.re * probability * state.expectations(words)[0],
      sum,
    );
  }, 0);

describe("density-matrix", () => {
  // The engine plans from 5 qubits here, and fuses from 7.
  describe.each([3, 5, 7])("on %i qubits", (numQubits) => {
    test.each([0, 1, 2, 3, 4, 5, 6, 7, 8])("equals the sum over Kraus operators, seed %i", (seed) => {
      const circuit = randomNoisyCircuit({ numQubits, length: 20, seed });
      const branches = referenceBranches(circuit);
      const qubits = [numQubits - 1, 0, 1];
      const expected = densityOfBranches(branches, qubits);
      for (const [precision, tolerance] of [
        ["double", 1e-12],
        ["single", 1e-5],
      ]) {
        const state = getState(circuit, { backend: { name: backend, precision } });
        expect(largestGap(state.reducedDensityMatrix(qubits).data, expected)).toBeLessThan(tolerance);
        expect(
          largestGap(
            state.probabilities(qubits),
            expected.filter((_, at) => at % 18 === 0),
          ),
        ).toBeLessThan(tolerance);
        expect(Math.abs(state.expectation(H) - referenceMean(branches))).toBeLessThan(tolerance);
        state.dispose();
      }
    });
  });

  test.each([0, 1, 2, 3])("averages exactly over feedback, seed %i", (seed) => {
    const circuit = randomNoisyCircuit({ numQubits: 3, length: 12, seed, feedback: 3 });
    const operations = [
      ...circuit.operations,
      ...[0, 1, 2].map((qubit) => ({ kind: "gate", name: "h", angles: [], targets: [qubit], controls: [] })),
    ];
    const turned = new Circuit({ ...circuit, operations });
    expect(observe(turned, H, { backend }).expectation).toBeCloseTo(referenceMean(referenceBranches(turned)), 11);
  });

  test("keeps held-back depolarizing noise in its place among other channels and gates", () => {
    const program = kernel((k) => {
      const q = k.qubits(7);
      k.rx(0.4, q);
      k.ry(0.9, q[0], q[1]);
      k.rz(0.3, q[0]);
      k.cx(q[0], q[1]);
      k.ry(0.5, q[2]);
      k.noise(channels.amplitudeDamping(0.3), q[2]);
      k.cx(q[2], q[1]);
    });
    const noise = new NoiseModel().add("ry", channels.depolarizing(0.1)).add("rz", channels.depolarizing(0.2));
    const circuit = noise.add("cx", channels.depolarizing2(0.3), [0, 1]).applyTo(program());
    const small = { numQubits: 3, numBits: 0, operations: circuit.operations.filter(({ targets }) => targets[0] < 3) };
    const expected = densityOfBranches(referenceBranches(small), [0, 1, 2]);
    expect(largestGap(getState(circuit).reducedDensityMatrix([0, 1, 2]).data, expected)).toBeLessThan(1e-12);
  }, 30_000);

  test("resets without drawing an outcome, and has no amplitudes", () => {
    const halfBell = kernel((k) => {
      const q = k.qubits(2);
      k.h(q[0]);
      k.cx(q[0], q[1]);
      k.reset(q[1]);
    });
    const state = getState(halfBell(), { backend });
    expect(["00", "10", "01"].map((bits) => state.probability(bits))).toEqual(
      [0.5, 0.5, 0].map((chance) => expect.closeTo(chance, 14)),
    );
    expect(Object.keys(sample(halfBell(), { backend }).toJSON()).sort()).toEqual(["00", "10"]);
    expect(() => state.amplitude("00")).toThrow(failure("UNSUPPORTED", /densityMatrix/));
    expect(() => state.overlap(state)).toThrow(failure("UNSUPPORTED"));
  });

  test("says what a matrix too large would need", () => {
    expect(() => sample(kernel((k) => k.h(k.qubits(25)))(), { backend })).toThrow(failure("OUT_OF_MEMORY", /16 PiB/));
  });
});

test("density-matrix runs an excitation as statevector does", () => {
  const { operations } = randomCircuit({ numQubits: 3, seed: 1 });
  const excitation = { kind: "excitation", angle: 0.7, word: "1Z0", targets: [2, 0, 1], controls: [] };
  const circuit = new Circuit({ numQubits: 3, operations: [...operations, excitation] });
  const [mixed, pure] = [backend, "statevector"].map((name) => getState(circuit, { backend: name }).densityMatrix());
  expect(largestGap(mixed.data, pure.data)).toBeLessThan(1e-12);
});
