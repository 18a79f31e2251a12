import { Circuit, kernel, parseOperator } from "ketwork";
import { gates, operationName } from "ketwork/plugin";
import { describe, expect, it } from "vitest";
import { conditionHolds } from "../../../core/circuits/analysis.js";
import { expectClose } from "../../support/expectations.js";
import { failure } from "../../support/failure.js";
import { randomCircuit } from "../../support/random-circuits.js";
import { gate, referenceAmplitudes } from "../../support/reference-backend.js";

const unitaryOf = (numQubits, ...operations) => new Circuit({ numQubits, operations }).unitary().data;
const measure = { kind: "measure", basis: "z", qubit: 0, bit: 0 };

describe("the gate table", () => {
  it.each(Object.keys(gates))("has the exact inverse of %s", (name) => {
    const { numAngles, numTargets, inverse } = gates[name];
    const [angles, targets] = [[0.3, -1.1, 2.5].slice(0, numAngles), [1, 0].slice(0, numTargets)];
    const undo = inverse(angles);
    expectClose(unitaryOf(2, gate(name, targets, angles), gate(undo.name, targets, undo.angles)), unitaryOf(2));
  });

  it.each(["rx", "ry", "rz", "rxx", "ryy", "rzz"])("has %s as exp(-iθP/2)", (name) => {
    const letters = [...name.slice(1).toUpperCase()];
    const word = parseOperator(letters.map((letter, qubit) => letter + qubit).join(" "));
    const expected = word.mul({ re: 0, im: -Math.sin(0.35) }).add(Math.cos(0.35));
    expectClose(unitaryOf(letters.length, gate(name, [...letters.keys()], [0.7])), expected.toMatrix().data);
  });

  it.each([
    ["h", ["z", "h"], "x"],
    ["s", ["s"], "z"],
    ["t", ["t"], "s"],
    ["sx", ["sx"], "x"],
  ])("has %s then %j as %s", (first, rest, product) => {
    expectClose(unitaryOf(1, ...[first, ...rest].map((name) => gate(name, [0]))), unitaryOf(1, gate(product, [0])));
  });

  it("has u as p ry p", () => {
    const parts = [gate("p", [0], [2.5]), gate("ry", [0], [0.3]), gate("p", [0], [-1.1])];
    expectClose(unitaryOf(1, gate("u", [0], [0.3, -1.1, 2.5])), unitaryOf(1, ...parts));
  });
});

describe("Circuit", () => {
  const sketch = kernel((k) => {
    const q = k.qubits(4);
    k.h(q[0], q[3]);
    k.cx(q[0], q[1]);
    k.ccx(q[0], k.open(q[1]), q[2]);
    k.barrier();
    k.crz(0.1, q.slice(0, 3), q[3]);
    k.mx(q[0]);
  })().toCircuit();

  it("counts gates and layers", () => {
    expect(sketch.gateCounts()).toEqual({ h: 2, cx: 1, ccx: 1, barrier: 1, c3rz: 1, mx: 1 });
    expect(sketch.depth()).toBe(5);
    expect(operationName(gate("swap", [0, 1], [], [{ qubit: 2, value: 1 }]))).toBe("cswap");
  });

  it("counts a condition as following the measurement that it reads", () => {
    const condition = { kind: "equal", bits: [0], value: 1n };
    const operations = [measure, { kind: "if", condition, body: [gate("x", [1])], otherwise: [] }];
    const circuit = new Circuit({ numQubits: 2, numBits: 1, operations });
    expect([circuit.depth(), circuit.gateCounts()]).toEqual([2, { mz: 1, if: 1, x: 1 }]);
    expect(() => circuit.unitary()).toThrow(failure("UNSUPPORTED", /mz/));
  });

  it("has a unitary whose columns are the reference's states", () => {
    for (let seed = 0; seed < 20; seed++) {
      const operations = randomCircuit({ numQubits: 4, seed }).operations.filter(({ kind }) => kind !== "initialize");
      const matrix = new Circuit({ numQubits: 4, numBits: 1, operations: [...operations, measure] }).unitary();
      const column = Array.from({ length: 16 }, (_, row) => Object.values(matrix.at([row, 2]))).flat();
      expectClose(column, referenceAmplitudes({ numQubits: 4, operations: [gate("x", [1]), ...operations] }));
    }
  });

  it.each([
    [[gate("x", [2])], /qubits are 0 to 1/],
    [[gate("swap", [1, 1])], /twice/],
    [[gate("cnot", [0])], /no gate/],
    [[gate("constructor", [0])], /no gate/],
    [[gate("rx", [0])], /1 angles/],
    [[{ ...measure, bit: 1 }], /bit 1/],
    [[{ ...measure, basis: "w" }], /basis/],
    [[null], /holds operations/],
    [[{ kind: "while", condition: { kind: "equal", bits: [0], value: 1 }, body: [] }], /bigint/],
    [[gate("h", [0]), { kind: "initialize", amplitudes: Float64Array.of(1, 0, 0, 0), targets: [0] }], /untouched/],
  ])("refuses malformed operations (%#)", (operations, message) => {
    expect(() => new Circuit({ numQubits: 2, numBits: 1, operations })).toThrow(message);
  });

  it("refuses malformed sizes and registers", () => {
    expect(() => new Circuit()).toThrow(failure("INVALID_ARGUMENT", /numQubits/));
    expect(() => new Circuit({ numQubits: 1, registers: [{ name: "c", bits: [0] }], operations: [] })).toThrow(/"c"/);
  });

  it.each([31, 32, 33, 54, 65])("compares a register of %d bits exactly", (width) => {
    const [bits, values, value] = [[...Array(width).keys()], Array(width).fill(1), 2n ** BigInt(width) - 1n];
    expect(conditionHolds({ kind: "equal", bits, value }, values)).toBe(true);
    expect(conditionHolds({ kind: "equal", bits, value }, values.with(0, 0))).toBe(false);
    expect(conditionHolds({ kind: "less", bits, value }, values.with(0, 0))).toBe(true);
  });
});
