import {
  channels,
  draw,
  getState,
  kernel,
  NoiseModel,
  observe,
  op,
  parseQasm,
  run,
  sample,
  sampleAsync,
  toQasm,
} from "ketwork";
import { describe, expect, test } from "vitest";
import { failure } from "../../../support/failure.js";
import { ReferenceBackend } from "../../../support/reference-backend.js";
import { worstDeviation } from "../../../support/reference-density.js";

const flip = channels.bitFlip(1);
const model = (...rule) => new NoiseModel().add(...rule);
const qasm = (body) => parseQasm(`OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; creg c[3]; ${body}`);
const onlyOutcome = (body, noise) => Object.keys(sample(qasm(body), { noise }).toJSON()).join();

describe("rules", () => {
  test("hold for all qubits or for those given, controls first", () => {
    expect(onlyOutcome("z q;", model("z", flip))).toBe("111");
    expect(onlyOutcome("z q;", model("z", flip, [0, 2]))).toBe("101");
    const body = "cx q[2], q[0]; cx q[0], q[1];";
    const onTarget = channels.pauli({ IX: 1 });
    expect(onlyOutcome(body, model("cx", onTarget, [0, 1]))).toBe("010");
    expect(
      onlyOutcome(
        body,
        model("cx", onTarget, [
          [1, 0],
          [2, 0],
        ]),
      ),
    ).toBe("110");
  });

  test("apply in the order of adding, after resets, and only where a condition holds", () => {
    expect(onlyOutcome("z q[0];", model("z", channels.amplitudeDamping(1)).add("z", flip))).toBe("100");
    expect(onlyOutcome("x q[1]; reset q[1];", model("reset", flip))).toBe("010");
    expect(onlyOutcome("if (c == 0) z q[0]; if (c == 1) z q[1];", model("z", flip))).toBe("100");
  });

  test("know a gate by each of its names", () => {
    expect(onlyOutcome("u1(1) q[0]; p(1) q[1]; rz(1) q[2];", model("u1", flip))).toBe("110");
    expect(onlyOutcome("cu1(1) q[0], q[1];", model("cp", channels.pauli({ XI: 1 })))).toBe("100");
  });

  test("meet a gate that the file defines, once, and the gates in its body", () => {
    const own = "gate own a, b { z a; s b; } own q[2], q[1];";
    expect(onlyOutcome(own, model({ custom: "own" }, channels.pauli({ XI: 1 })))).toBe("001");
    expect(onlyOutcome(own, model("s", flip))).toBe("010");
    for (const body of ["cx a, b; u1(t) b; cx a, b;", "cx a, b; rz(t) b; cx a, b;"]) {
      const redefined = `gate rzz(t) a, b { ${body} } rzz(1) q[0], q[1];`;
      expect(onlyOutcome(redefined, model("rzz", channels.pauli({ XI: 1 })))).toBe("100");
    }
  });

  test("follow a gate with an empty body", () => {
    const idle = "gate idle a { } gate both a, b { x a; idle b; }";
    const noise = model({ custom: "idle" }, flip);
    expect(onlyOutcome(`${idle} idle q[1];`, noise)).toBe("010");
    expect(onlyOutcome(`${idle} both q[0], q[2];`, noise)).toBe("101");
    expect(onlyOutcome("gate x a { } x q[0];", model("x", flip))).toBe("100");
    expect(onlyOutcome("gate id a { } id q[0];", model("id", flip))).toBe("100");
    const twice = parseQasm(`${idle} qubit a; bit[2] c; c[0] = measure a; idle a; c[1] = measure a;`);
    expect(sample(twice, { noise }).toJSON()).toEqual({ "01": 1000 });
    expect(observe(twice, op`Z0`, { noise, backend: "density-matrix" }).expectation).toBeCloseTo(-1, 12);
  });

  test("are checked against the branches of a kernel that measures", () => {
    const rarely = kernel((k, angle) => {
      const q = k.qubit();
      k.ry(angle, q);
      if (k.measure(q)) k.unitary([1, 0, 0, -1], q, "repair");
    });
    const noisy = (name) => ({ noise: model({ custom: name }, flip), seed: 1 });
    expect(sample(rarely(1), noisy("repair")).shots).toBe(1000);
    expect(sample(rarely(1e-6), noisy("repair")).toJSON()).toEqual({ 0: 1000 });
    expect(() => sample(rarely(1), noisy("repiar"))).toThrow(failure("UNKNOWN_NAME", /Did you mean "repair"/));
  });

  test("meet a named unitary", () => {
    const named = kernel((k) => k.unitary([1, 0, 0, -1], k.qubit(), "mine"));
    expect(sample(named(), { noise: model({ custom: "mine" }, flip) }).toJSON()).toEqual({ 1: 1000 });
    expect(() => sample(named(), { noise: model({ custom: "mien" }, flip) })).toThrow(failure("UNKNOWN_NAME", /mien/));
    const tooWide = model({ custom: "mine" }, channels.depolarizing2(0.1));
    expect(() => sample(named(), { noise: tooWide })).toThrow(failure("INVALID_ARGUMENT", /width/));
  });

  test.each([
    [["cxx", flip], "UNKNOWN_NAME", /Did you mean/],
    [["u2", flip], "UNKNOWN_NAME", /to "u"/],
    [["cx", flip], "INVALID_ARGUMENT", /2 qubits/],
    [["c3x", flip], "INVALID_ARGUMENT", /4 qubits/],
    [["x", channels.readout(0.1)], "INVALID_ARGUMENT", /"measure"/],
    [["x", 0.1], "INVALID_ARGUMENT", /needs a channel/],
    [["x", flip, []], "INVALID_ARGUMENT", /array of qubits/],
    [["x", flip, [0.5]], "INVALID_QUBIT", /0.5/],
    [["cx", channels.depolarizing2(0.1), [0]], "INVALID_ARGUMENT", /2 qubits/],
    [["cx", channels.depolarizing2(0.1), [1, 1]], "INVALID_QUBIT", /twice/],
  ])("that can never match are errors: %#", (rule, code, message) => {
    expect(() => model(...rule)).toThrow(failure(code, message));
  });

  test("added after a job has started do not reach it", async () => {
    const noise = new NoiseModel();
    const job = sampleAsync(qasm("z q;"), { noise });
    noise.add("z", flip);
    expect((await job).toJSON()).toEqual({ "000": 1000 });
  });
});

describe.each(["statevector", "density-matrix"])("noisy measurements on %s", (backend) => {
  test("a readout error changes the record and the feedback, not the qubit", () => {
    const twice = kernel((k) => {
      const q = k.qubits(2);
      if (k.measure(q[0], { readout: channels.readout(1, 0) })) k.x(q[1]);
      k.mz(q);
    });
    expect(sample(twice(), { backend }).toJSON()).toEqual({ 101: 1000 });
  });

  test("readout errors compose, and reach a program that measures nothing", () => {
    const noise = model("measure", channels.readout(0.1, 0.3), [0, 1]).add("mz", channels.readout(0, 0.5), [0]);
    const counts = sample(qasm("x q[0];"), { backend, noise, shots: 1e5, seed: 1 }).toJSON();
    const expected = new Map(Object.entries({ 100: 0.315, 110: 0.035, "000": 0.585, "010": 0.065 }));
    expect(worstDeviation(counts, expected)).toBeLessThan(5);
  });

  test.each([false, true])("observe sees them in every basis, once (live: %s)", (isLive) => {
    const eigenstates = kernel((k) => {
      const q = k.qubits(3);
      if (isLive) k.measure(k.qubit());
      k.h(q[0], q[1]);
      k.sdg(q[1]);
      k.mz(q);
    });
    const readout = model("measure", channels.readout(0.05, 0.2));
    const damped = model("measure", channels.amplitudeDamping(0.25)).add("measure", channels.bitFlip(0.1));
    for (const [noise, plus, minus] of [
      [readout, 0.9, -0.6],
      [damped, 0.8, -0.4],
    ]) {
      const [H, expected] = [
        op`X0 + 2 Y1 + X0 Y1 Z2 + 3 Z2 Y0`,
        plus + 2 * minus + plus * minus * plus + 1.5 * plus * (plus + minus),
      ];
      expect(observe(eigenstates(), H, { noise }).expectation).toBeCloseTo(expected, 12);
      expect(observe(eigenstates(), H, { backend, noise, shots: 1e6, seed: 2 }).expectation).toBeCloseTo(expected, 1.5);
    }
  });

  test("run follows noise between a kernel's measurements", () => {
    const decays = kernel((k) => {
      const q = k.qubit();
      k.x(q);
      return [k.measure(q), k.id(q) ?? k.measure(q)].map(Number).join("");
    });
    const noise = model("x", channels.bitFlip(0.2)).add("id", channels.amplitudeDamping(0.25));
    const counts = {};
    for (const bits of run(decays(), { backend, noise, shots: 1e5, seed: 3 })) counts[bits] = (counts[bits] ?? 0) + 1;
    expect(worstDeviation(counts, new Map(Object.entries({ "00": 0.2, 10: 0.2, 11: 0.6 })))).toBeLessThan(5);
  });
});

describe("noise is never ignored", () => {
  const placed = kernel((k, isLate) => {
    const q = k.qubit();
    if (isLate) k.measure(q);
    k.noise(channels.bitFlip(0.25), q);
  });

  test.each([false, true])("by a backend that cannot do it, or cannot be exact (late: %s)", (isLate) => {
    const backend = "statevector";
    expect(() => sample(placed(isLate), { backend: new ReferenceBackend() })).toThrow(failure("UNSUPPORTED", /noise/));
    expect(() => observe(placed(isLate), op`Z0`, { backend })).toThrow(failure("UNSUPPORTED", /density-matrix/));
    expect(() => getState(placed(isLate), { backend })).toThrow(failure("UNSUPPORTED", /density-matrix/));
  });

  test("by auto", () => {
    const result = observe(placed(false), op`Z0`, { backend: { name: "auto", precision: "single" } });
    expect([result.backend, result.expectation]).toEqual(["density-matrix", expect.closeTo(0.5, 6)]);
    expect(sample(placed(false), { shots: 1 }).backend).toBe("statevector");
    expect(sample(placed(false), { shots: 1e6 }).backend).toBe("density-matrix");
  });

  test("by a drawing, OpenQASM, a unitary or an adjoint", () => {
    expect(draw(placed(false))).toContain("~bitFlip");
    for (const version of [2, 3])
      expect(() => toQasm(placed(false), { version })).toThrow(failure("UNSUPPORTED", /bitFlip/));
    const misread = model("measure", channels.readout(0.1)).applyTo(qasm("measure q -> c;"));
    expect(() => toQasm(misread)).toThrow(failure("UNSUPPORTED", /readout/));
    expect(() => placed(false).toCircuit().unitary()).toThrow(failure("UNSUPPORTED", /bitFlip/));
    expect(() => sample(kernel((k) => k.adjoint(placed(false)))())).toThrow(failure("INVALID_ARGUMENT", /reversible/));
  });
});
