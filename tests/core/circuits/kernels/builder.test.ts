import { kernel, Tensor } from "ketwork";
import { operationName } from "ketwork/plugin";
import { describe, expect, it } from "vitest";
import { Random } from "../../../../core/math/random.js";
import { expectClose } from "../../../support/expectations.js";
import { failure } from "../../../support/failure.js";
import { randomUnitary } from "../../../support/random-circuits.js";
import { referenceAmplitudes } from "../../../support/reference-backend.js";

const traced = (body, width = 3) => kernel((k) => body(k, k.qubits(width)))().toCircuit();

const scramble = kernel((k, q) => {
  k.u3(0.3, 1.2, -0.7, q[0]);
  k.gphase(0.4);
  k.expPauli(0.9, [q[1], q[0]], "YZ");
  k.unitary(randomUnitary(new Random(1), 2), [q[0], q[1]]);
  k.adjoint(() => k.ct(q[1], q[0]));
  k.barrier(q[0]);
  k.sx(q[1]);
});

describe("the builder", () => {
  it.each([
    ...["id", "h", "x", "y", "z", "s", "sdg", "t", "tdg", "sx", "sxdg"].map((name) => [name, [], [2]]),
    ...["rx", "ry", "rz", "p", "r1"].map((name) => [name, [0.5], [2]]),
    ...["u", "u3"].map((name) => [name, [0.1, 0.2, 0.3], [2]]),
    ...["swap", "cx", "cy", "cz", "ch", "cs", "ct"].map((name) => [name, [], [2, 0]]),
    ...["rxx", "ryy", "rzz", "crx", "cry", "crz", "cp", "cr1"].map((name) => [name, [0.5], [2, 0]]),
    ...["ccx", "ccz", "cswap"].map((name) => [name, [], [2, 0, 1]]),
    ["gphase", [0.5], []],
  ])("records %s with its angles, controls and targets", (name, angles, qubits) => {
    const [operation] = traced((k) => k[name](...angles, ...qubits)).operations;
    expect(operationName(operation)).toBe(name.replace("r1", "p").replace("u3", "u"));
    expect(operation.angles).toEqual(angles);
    expect([...operation.controls.map(({ qubit }) => qubit), ...operation.targets]).toEqual(qubits);
  });

  it("takes a CNOT as a matrix in every form", () => {
    const flat = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0];
    const rows = [0, 4, 8, 12].map((start) => flat.slice(start, start + 4).map((re) => ({ re, im: 0 })));
    const parts = Float64Array.from(flat.flatMap((re) => [re, 0]));
    for (const matrix of [flat, rows, parts, Tensor.real([4, 4], flat), Tensor.complex([4, 4], parts)]) {
      const custom = traced((k, q) => k.unitary(matrix, [q[2], q[0]]));
      expectClose(custom.unitary().data, traced((k, q) => k.cx(q[2], q[0])).unitary().data);
    }
  });

  it("undoes a sub-kernel with its adjoint", () => {
    const both = traced((k, q) => [k.call(scramble(q)), k.adjoint(scramble(q))]);
    expectClose(both.unitary().data, traced(() => {}).unitary().data);
  });

  it.each([0, 1])("controls every operation on the value %d, the global phase too", (value) => {
    const plain = traced((k, q) => k.call(scramble(q)), 2).unitary();
    const controlled = traced((k, q) => k.control(value ? q[2] : k.open(q[2]), scramble(q))).unitary();
    const expected = Array.from({ length: 64 }, (_, at) => {
      const [row, column] = [at >> 3, at & 7];
      const acts = row >> 2 === value && column >> 2 === value;
      return acts ? Object.values(plain.at([row & 3, column & 3])) : [Number(row === column), 0];
    });
    expectClose(controlled.data, expected.flat());
  });

  it("allocates midway, in a given state", () => {
    const circuit = traced((k, q) => [k.x(q), k.qubitsFrom([0, 0.6, { re: 0, im: 0.8 }, 0])], 1);
    expectClose(referenceAmplitudes(circuit), Array(16).fill(0).with(6, 0.6).with(11, 0.8));
  });

  it("keeps its own copy of the arrays that it is given", () => {
    const circuit = traced((k, q) => [k.expPauli(1, q, "XYZ"), q.reverse()]);
    expect(circuit.operations[0].targets).toEqual([0, 1, 2]);
  });

  it.each([
    (k) => k.x(3),
    (k) => k.x(-1),
    (k) => k.x(0.5),
    (k, q) => k.h(q[7]),
    (k, q) => k.rx(q[0]),
    (k, q) => k.cx(q[1], q[1]),
    (k, q) => k.cx(q[7], q[1]),
    (k, q) => k.mz([q[0], q[7]]),
    (k, q) => k.expPauli(1, [q[0], q[0]], "XX"),
    (k, q) => k.control(q[0], () => k.x(q[0])),
  ])("refuses a bad qubit: %s", (body) => {
    expect(() => traced(body)).toThrow(failure("INVALID_QUBIT"));
  });

  it.each([
    [(k, q) => k.rx(Number.NaN, q[0]), /finite/],
    [(k, q) => k.cx(q[0], q[1], q[2]), /1 targets/],
    [(k, q) => k.expPauli(1, q, "XY"), /each of its 3/],
    [(k, q) => k.unitary([1, 1, 0, 1], q[0]), /unitary matrix/],
    [(k, q) => k.unitary([0, 1, 1, 0], q), /64 complex/],
    [(k, q) => k.mz(q[0], q[1]), /one array/],
    [(k, q) => k.adjoint(() => k.reset(q)), /not reversible/],
    [(k, q) => k.control(q[2], () => scramble(q)), /never run/],
    [(k) => k.qubitsFrom([1, 1]), /normalized/],
    [(k) => k.qubitsFrom([1, 0, 0]), /power of 2/],
    [(k) => k.qubits(1e12), /whole number/],
    [async (k) => k.h(await 0), /cannot be async/],
  ])("refuses %s", (body, message) => {
    expect(() => traced(body)).toThrow(failure("INVALID_ARGUMENT", message));
  });

  it("has no circuit for a kernel with k.measure", () => {
    expect(() => traced((k, q) => k.measure(q))).toThrow(failure("UNSUPPORTED"));
  });
});

it("refuses a sub-kernel that is bound and never run", () => {
  const flip = kernel((k, qubit) => k.x(qubit));
  const forgetful = kernel((k) => {
    flip(k.qubit());
  });
  const mindful = kernel((k) => {
    k.adjoint(flip(k.qubit()));
  });
  expect(() => forgetful().toCircuit()).toThrow(failure("INVALID_ARGUMENT", /k\.call\(sub\(q\)\)/));
  expect(mindful().toCircuit().gateCounts()).toEqual({ x: 1 });
});
