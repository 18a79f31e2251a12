import { Circuit, kernel, parseQasm, toQasm } from "ketwork";
import { describe, expect, test } from "vitest";
import { Random } from "../../../../core/math/random.js";
import { expectSameDistribution, expectSameNumbers, version3 } from "../../../support/qasm.js";
import { randomCircuit } from "../../../support/random-circuits.js";
import { gate, referenceAmplitudes } from "../../../support/reference-backend.js";

const seeds = [...new Array(15).keys()];

describe.each([2, 3])("version %i", (version) => {
  const roundTrip = (circuit) => parseQasm(toQasm(circuit, { version }));

  test.each(seeds)("keeps the state of random circuit %i, global phase included", (seed) => {
    const circuit = randomCircuit({ numQubits: 1 + (seed % 5), length: 20, seed });
    expectSameNumbers(referenceAmplitudes(roundTrip(circuit)), referenceAmplitudes(circuit), 1e-11);
  });

  test("keeps a gate under seven controls, and measurements in every basis", () => {
    const circuit = randomCircuit({ numQubits: 8, length: 0, seed: 3, measure: true });
    const controls = [7, 0, 1, 2, 4, 5, 6].map((qubit) => ({ qubit, value: qubit === 2 ? 0 : 1 }));
    const operations = circuit.operations.toSpliced(-8, 0, gate("u", [3], [1, 2, 3], controls));
    const controlled = new Circuit({ ...circuit, operations });
    expectSameDistribution(roundTrip(controlled), controlled);
  });

  test("keeps unitaries that are full of zeros", () => {
    const { data } = version3("qubit[2] q; y q[0]; cx q[0], q[1]; t q[1];").unitary();
    const sparse = [
      { kind: "unitary", name: "m", matrix: data, targets: [0, 1], controls: [] },
      { kind: "unitary", name: "m", matrix: Float64Array.of(0, 0, 0, 1, -1, 0, 0, 0), targets: [1], controls: [] },
    ];
    const circuit = new Circuit({ numQubits: 2, operations: sparse });
    expectSameNumbers(roundTrip(circuit).unitary().data, circuit.unitary().data);
  });

  test("writes angles that read back exactly", () => {
    const random = new Random(5);
    const angles = [1e-7, -1e21, 5e-324, (-3 * Math.PI) / 4, Math.PI + 4e-16, ...seeds.map(() => random.normal())];
    const circuit = new Circuit({ numQubits: 2, operations: angles.map((angle) => gate("rzz", [1, 0], [angle])) });
    expect(roundTrip(circuit).operations).toEqual(circuit.operations);
  });

  test("keeps the order of bits under names that are not allowed", () => {
    const registers = [
      { name: "if", bits: [3] },
      { name: "2 π", bits: [1] },
      { name: "q", bits: [2, 0] },
    ];
    const measures = [0, 1, 2, 3].map((bit) => ({ kind: "measure", basis: "z", qubit: 0, bit }));
    const circuit = new Circuit({ numQubits: 1, numBits: 4, registers, operations: measures });
    expect(roundTrip(circuit).operations).toEqual(measures);
  });

  test("keeps else, nested tests and tests on single bits", () => {
    const circuit = version3(`qubit[3] q; bit[2] c; bit d; ry(1) q; c = measure q[0:1];
      if (c[1]) { h q[2]; if (c < 3) d = measure q[2]; } else { x q[2]; d = measure q[2]; }`);
    expectSameDistribution(roundTrip(circuit), circuit);
  });
});

test.each(seeds)("version 3 keeps the outcomes of random circuit %i with feedback", (seed) => {
  const circuit = randomCircuit({ numQubits: 3, length: 6, seed, feedback: 7, measure: true });
  expectSameDistribution(parseQasm(toQasm(circuit)), circuit);
});

test.each([
  ["while (c[0]) c[0] = measure q;", /"while"/],
  ["if (c[0] && d) x q;", /more than one register/],
  ["if (c == 1) { c[0] = measure q; x q; }", /its own register/],
  ["bit[9] w; if (w[0]) x q;", /more than 8 bits/],
])("version 2 refuses %s", (body, message) => {
  expect(() => toQasm(version3(`qubit q; bit[2] c; bit d; ${body}`), { version: 2 })).toThrow(message);
});

test("writes a kernel as a person would", () => {
  const bell = kernel((k) => {
    const q = k.qubits(2);
    k.ry(Math.PI / 2, q[0]);
    k.cx(q[0], q[1]);
  });
  expect(toQasm(bell())).toBe('OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[2] q;\nry(pi/2) q[0];\ncx q[0], q[1];\n');
});
