import { Circuit, parseQasm, sample } from "ketwork";
import { describe, expect, it } from "vitest";
import { expectCountsFollow } from "../../support/expectations.js";
import { failure } from "../../support/failure.js";
import { randomCircuit } from "../../support/random-circuits.js";
import { referenceDistribution } from "../../support/reference-backend.js";

function expectDistribution(circuit, distribution, shots) {
  const counts = sample(circuit, { backend: "statevector", shots, seed: 11 }).toJSON();
  expectCountsFollow(counts, Object.fromEntries(distribution), shots);
}

describe("feedback in the engine", () => {
  it.each([1, 2, 3, 4])("samples random circuits of %i qubits as the reference does", (numQubits) => {
    for (let seed = 0; seed < 8; seed++) {
      const circuit = randomCircuit({ numQubits, length: 12, seed, feedback: 4, measure: seed % 2 === 0 });
      expectDistribution(circuit, referenceDistribution(circuit), 1e6);
    }
  });

  // Branches run side by side up to 18 qubits, from copies of the state up to 21, and are replayed above that.
  it.each([12, 18, 19, 22])("gives the same distribution among %i qubits, most of them idle", (numQubits) => {
    const circuit = randomCircuit({ numQubits: 3, length: 12, seed: 21, feedback: 3, measure: true });
    expectDistribution(new Circuit({ ...circuit, numQubits }), referenceDistribution(circuit), 1e5);
  });

  it.each([31, 32, 33, 54, 65])("compares a register of %i bits exactly", (width) => {
    const value = 2n ** BigInt(width - 1) + 1n;
    const tests = [`c == ${value}`, `c == ${value - 1n}`, `c < ${value}`, `c < ${value + 1n}`, `c > ${value - 1n}`];
    const circuit = parseQasm(`OPENQASM 3; include "stdgates.inc"; qubit q; qubit[5] flags; bit[${width}] c; bit[5] out;
      x q; c[0] = measure q; c[${width - 1}] = measure q;
      ${tests.map((test, n) => `if (${test}) x flags[${n}];`).join("\n")}
      out = measure flags;`);
    expect(sample(circuit, { backend: "statevector" }).register("out").toJSON()).toEqual({ 10011: 1000 });
  });

  it("stays normalized through thousands of measurements in single precision", () => {
    const circuit = parseQasm(`OPENQASM 3; include "stdgates.inc"; qubit[10] q; bit[2] c;
      for int i in [1:3000] { h q[0]; cx q[0], q[9]; c[0] = measure q[0]; c[1] = measure q[9]; reset q[9]; }`);
    const counts = sample(circuit, { backend: { name: "statevector", precision: "single" }, shots: 4 });
    expect(counts.count("00") + counts.count("11")).toBe(4);
  });

  it("refuses a loop that never ends", () => {
    const circuit = parseQasm(`OPENQASM 3; include "stdgates.inc"; qubit q; bit c; while (!c) { z q; c = measure q; }`);
    expect(() => sample(circuit, { backend: "statevector" })).toThrow(failure("LIMIT_EXCEEDED", /while/));
  });
});
