import { Circuit, channels, getState, kernel, NoiseModel, observe, observeAsync, op, parseOperator } from "ketwork";
import { describe, expect, it } from "vitest";
import { coneOf, splitByCone } from "../../../core/circuits/light-cone.js";
import { Random } from "../../../core/math/random.js";
import { packWords } from "../../../core/operators/pauli-words.js";
import { randomReversible } from "../../support/random-circuits.js";
import { gate } from "../../support/reference-backend.js";
import { TrackedBackend } from "../../support/tracked-backend.js";

const control = (qubit) => [{ qubit, value: 1 }];

function numInside(operations, letters, qubits, mayBeNoisy = false) {
  return splitByCone(operations, coneOf(packWords([{ letters, qubits }]), 4, mayBeNoisy), 4).inside.length;
}

/** Gates of every kind on neighbouring qubits, so that a cone is seldom everything. */
function shallowCircuit(random, numQubits, length) {
  const turns = Array.from({ length: numQubits }, (_, qubit) => gate("u", [qubit], [random.normal(), qubit, 0.4]));
  const others = Array.from({ length }, (_, index) => {
    const first = random.integer(numQubits - 2);
    const word = ["1Z0", "10Z", "Z01"][random.integer(3)];
    const excitation = { kind: "excitation", angle: random.normal(), word, targets: [0, 1, 2], controls: [] };
    const operation = index % 7 === 0 ? excitation : randomReversible(random, 3);
    return {
      ...operation,
      targets: operation.targets.map((qubit) => first + qubit),
      controls: operation.controls.map(({ qubit, value }) => ({ qubit: first + qubit, value })),
    };
  });
  return new Circuit({ numQubits, operations: [...turns, ...others] });
}

function localOperator(random, numQubits) {
  const letter = () => "XYZZ"[random.integer(4)];
  const [first, second, third] = random.shuffle(Array.from({ length: numQubits }, (_, qubit) => qubit));
  return parseOperator(`0.3 + ${letter()}${first} - 0.7 ${letter()}${second} ${letter()}${third}`);
}

describe("an operator's light cone", () => {
  it("leaves out gates on other qubits, and those that are diagonal where it is", () => {
    const operations = [gate("h", [3]), gate("x", [1], [], control(0)), gate("rzz", [0, 2], [0.3]), gate("t", [0])];
    expect(numInside(operations, "Z", [0])).toBe(0);
    expect(numInside(operations, "X", [0])).toBe(3);
    expect(numInside(operations, "Z", [1])).toBe(1);
    expect(numInside(operations, "Z", [0], true)).toBe(3);
  });

  it("is all that an exact observe runs on a large state", () => {
    const chain = kernel((k) => {
      const q = k.qubits(13);
      for (const qubit of q) k.ry(0.4, qubit);
      for (let n = 1; n < q.length; n++) k.cz(q[n - 1], q[n]);
    });
    const backend = new TrackedBackend();
    backend.capabilities.bytesFor = (numQubits) => 16 * 2 ** numQubits;
    expect(observe(chain(), op`X5`, { backend }).expectation).toBeCloseTo(Math.sin(0.4) * Math.cos(0.4) ** 2, 12);
    expect(backend.applied).toBe(5);
  });

  it.each([12, 13, 15])("gives the whole state's expectation on %i qubits", async (numQubits) => {
    const random = new Random(numQubits);
    for (let trial = 0; trial < 40; trial++) {
      const circuit = shallowCircuit(random, numQubits, trial);
      const operator = localOperator(random, numQubits);
      using state = getState(circuit, { backend: "statevector" });
      const expected = state.expectation(operator);
      expect(observe(circuit, operator, { backend: "statevector" }).expectation).toBeCloseTo(expected, 12);
      expect((await observeAsync(circuit, operator)).expectation).toBeCloseTo(expected, 12);
    }
  });

  it("gives the whole density matrix's expectation under noise", () => {
    const random = new Random(5);
    const noise = new NoiseModel();
    noise.add("u", channels.amplitudeDamping(0.2));
    noise.add("rz", channels.depolarizing(0.1));
    const options = { backend: "density-matrix", noise };
    for (let trial = 0; trial < 20; trial++) {
      const circuit = shallowCircuit(random, 7, trial);
      const operator = localOperator(random, 7);
      using state = getState(circuit, options);
      expect(observe(circuit, operator, options).expectation).toBeCloseTo(state.expectation(operator), 12);
    }
  });

  it("keeps a phase that noise at the measurement makes visible", () => {
    const half = Math.SQRT1_2;
    const noise = new NoiseModel();
    noise.add("measure", channels.kraus([[half, half, half, -half]]));
    const turned = kernel((k) => {
      const [qubit] = k.qubits(7);
      k.h(qubit);
      k.rz(0.9, qubit);
    });
    expect(observe(turned(), op`Z0`, { backend: "density-matrix", noise }).expectation).toBeCloseTo(Math.cos(0.9), 12);
  });

  it("keeps what steers a measurement elsewhere", () => {
    const relay = kernel((k) => {
      const q = k.qubits(14);
      k.ry(0.8, q[13]);
      if (k.measure(q[13])) k.x(q[0]);
    });
    expect(observe(relay(), op`Z0`, { backend: "statevector" }).expectation).toBeCloseTo(Math.cos(0.8), 12);
  });
});
