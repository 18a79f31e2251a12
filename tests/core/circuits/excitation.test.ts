import { Circuit, channels, draw, getState, kernel, NoiseModel, parseQasm, sample, toQasm } from "ketwork";
import { expect, test } from "vitest";
import { Random } from "../../../core/math/index.js";
import { expectClose, expectCountsFollow } from "../../support/expectations.js";
import { failure } from "../../support/failure.js";
import { randomExcitation, range } from "../../support/random-ansatz.js";
import { randomCircuit } from "../../support/random-circuits.js";
import { ReferenceBackend, referenceAmplitudes } from "../../support/reference-backend.js";

const excite = kernel((k, angle, word) => {
  const q = k.qubits(word.length);
  k.x(q[0]);
  k.excitation(angle, q, word);
});

test.each(range(6))("every consumer gives an excitation the same meaning (%i)", (seed) => {
  const random = new Random(seed);
  const start = randomCircuit({ numQubits: 5, length: 4, seed }).operations.filter(({ kind }) => kind === "gate");
  const circuit = new Circuit({
    numQubits: 5,
    operations: [...start, ...range(4).map(() => randomExcitation(random, 5))],
  });
  const expected = referenceAmplitudes(circuit);
  const { data } = circuit.unitary();
  expectClose(
    range(32).flatMap((row) => [data[64 * row], data[64 * row + 1]]),
    expected,
  );
  expectClose(referenceAmplitudes(parseQasm(toQasm(circuit))), expected);
  for (const backend of ["statevector", new ReferenceBackend()]) {
    const state = getState(circuit, { backend });
    const parts = range(32).map((index) =>
      state.amplitude(
        range(5)
          .map((qubit) => (index >> qubit) & 1)
          .join(""),
      ),
    );
    expectClose(
      parts.flatMap(({ re, im }) => [re, im]),
      expected,
    );
  }
});

test("it is one operation, with an inverse", () => {
  expect(excite(0.3, "1Z0").toCircuit().gateCounts()).toEqual({ x: 1, excitation: 1 });
  expect(draw(excite(0.3, "1Z0"))).toContain("1Z0");
  const undone = kernel((k) => {
    k.call(excite(0.3, "1Z0"));
    k.adjoint(() => k.excitation(0.3, [0, 1, 2], "1Z0"));
  });
  expect(getState(undone()).amplitude("100").re).toBeCloseTo(1, 12);
});

test("a backend that does not take excitations is given Pauli rotations", () => {
  const kinds = new Set();
  class Watched extends ReferenceBackend {
    sample(circuit, request) {
      for (const { kind } of circuit.operations) kinds.add(kind);
      return super.sample(circuit, request);
    }
  }
  const counts = sample(excite(0.5, "10"), { backend: new Watched(), shots: 2000, seed: 1 }).toJSON();
  expectCountsFollow(counts, { "10": Math.cos(0.5) ** 2, "01": Math.sin(0.5) ** 2 }, 2000);
  expect([...kinds]).toEqual(["gate", "exp-pauli", "measure"]);
});

test("the stabilizer backend runs one whose rotations are Clifford, and refuses others", () => {
  expect(sample(excite(Math.PI / 2, "1Z0"), { backend: "stabilizer", shots: 9 }).toJSON()).toEqual({ "001": 9 });
  expect(() => sample(excite(0.3, "1Z0"), { backend: "stabilizer" })).toThrow(failure("UNSUPPORTED", /excitation/));
});

test.each(["statevector", "stabilizer", "density-matrix"])("noise follows a whole excitation on %s", (backend) => {
  const noise = new NoiseModel();
  noise.add("excitation", channels.bitFlip(1));
  expect(sample(excite(0, "1"), { backend, noise, shots: 9 }).toJSON()).toEqual({ "0": 9 });
});

test.each(["ZZ", "1X", "111110000"])("the word %s is refused", (word) => {
  expect(() => excite(0.1, word).toCircuit()).toThrow(failure("INVALID_ARGUMENT", /excitation needs/));
});
