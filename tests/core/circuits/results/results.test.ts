import { getState, kernel, observe, op, sample } from "ketwork";
import { describe, expect, it } from "vitest";
import { partialTrace } from "../../../../core/circuits/results/dense-readout.js";
import { expectClose } from "../../../support/expectations.js";
import { failure } from "../../../support/failure.js";
import { randomCircuit } from "../../../support/random-circuits.js";
import { ReferenceBackend, ReferenceState } from "../../../support/reference-backend.js";

const options = { backend: new ReferenceBackend(), seed: 5 };

const lopsided = kernel((k) => {
  const q = k.qubits(3);
  k.ry(1, q[0]);
  k.cx(q[0], q[2]);
  k.x(q[1]);
  k.mz([q[1], q[0]], "left");
  k.mz(q[2], "right");
});

describe("SampleResult", () => {
  const counts = sample(lopsided(), options);
  const [common, rare] = [counts.count("100"), counts.count("111")];

  it("gives counts, shares and parity", () => {
    expect([...counts]).toEqual([
      ["100", common],
      ["111", 1000 - common],
    ]);
    expect([counts.mostProbable(), counts.probability("111"), counts.count("000")]).toEqual(["100", rare / 1000, 0]);
    expect([counts.expectation(), counts.marginal([2]).expectation()]).toEqual([-1, (common - rare) / 1000]);
    expect(String(counts)).toBe(`{ 100: ${common}, 111: ${rare} }`);
  });

  it("cuts out registers and marginals, with their shots in step", () => {
    expect(counts.registerNames).toEqual(["left", "right"]);
    expect(counts.marginal([2, 0]).toJSON()).toEqual({ "01": common, 11: rare });
    const [left, right] = counts.registerNames.map((name) => counts.register(name).sequence());
    expect(left.map((bits, shot) => bits + right[shot])).toEqual(counts.sequence());
    const changes = right.filter((bit, shot) => shot > 0 && bit !== right[shot - 1]).length;
    expect(Math.abs(changes - (2 * common * rare) / 1000)).toBeLessThan(80);
  });

  it("holds branches that measure different registers", () => {
    const uneven = kernel((k) => {
      const q = k.qubit();
      k.h(q);
      if (k.measure(q)) k.mz(q, "again");
    });
    const result = sample(uneven(), options);
    expect(result.register("again").toJSON()).toEqual({ "": result.count("0"), 1: result.count("11") });
  });

  it("refuses what cannot be a key, a register or a bit", () => {
    for (const bits of ["10", "1x0", 100]) expect(() => counts.count(bits)).toThrow(failure("INVALID_ARGUMENT"));
    expect(() => counts.register("rihgt")).toThrow(/Did you mean "right"/);
    expect(() => counts.marginal([3])).toThrow(/3 bits/);
  });
});

describe("ObserveResult", () => {
  it("gives the expectation of a part, and the counts behind it", () => {
    const result = observe(lopsided(), op`4 + 2 Z0 + X0 X1 + Z1`, { ...options, shots: 500 });
    const { counts } = result.bases.find(({ basis }) => basis === "Z0 Z1");
    expect(result.expectationOf("Z0")).toBe(counts.marginal([0]).expectation());
    expect(result.expectationOf(op`3 Z1 + 1`)).toBe(-2);
    expect(() => result.expectationOf("Y0")).toThrow(/Observe it/);
  });
});

describe("State", () => {
  it("has a reduced density matrix that gives every expectation", () => {
    using state = getState(randomCircuit({ numQubits: 4, seed: 3 }), options);
    const density = state.reducedDensityMatrix([3, 1]).data;
    const trace = op`Y0 Z1 + 2 X0 - 3 Y1`.toMatrix().data.reduce((sum, part, n) => sum + part * density[n], 0);
    expect(trace).toBeCloseTo(state.expectation(op`Y3 Z1 + 2 X3 - 3 Y1`), 12);
    expectClose(
      state.probabilities([3, 1]),
      [0, 10, 20, 30].map((at) => density[at]),
    );
  });

  it("traces out a state that is read in blocks", () => {
    const state = new ReferenceState(20);
    state.data[0] = 0;
    state.data[2 * (2 ** 18 + 4)] = 0.6;
    state.data[2 * (2 ** 19 + 2 ** 18 + 4 + 1) + 1] = 0.8;
    const expected = Array(32).fill(0).with(0, 0.36).with(7, -0.48).with(25, 0.48).with(30, 0.64);
    expectClose(partialTrace(state, [19, 0]), expected);
  });

  it("conjugates the left side of an overlap", () => {
    const phased = kernel((k, angle) => [k.gphase(angle), k.ry(angle, k.qubit())]);
    using left = getState(phased(0.2), options);
    using right = getState(phased(1), options);
    expectClose(
      Object.values(left.overlap(right)),
      [Math.cos(0.8), Math.sin(0.8)].map((part) => part * Math.cos(0.4)),
    );
  });

  it("checks its arguments, and refuses use after dispose", () => {
    const state = getState(lopsided(), options);
    expect(() => state.amplitude("01")).toThrow(/3 bits/);
    expect(() => state.amplitudes(6, 3)).toThrow(/8 amplitudes/);
    expect(() => state.reducedDensityMatrix([1, 1])).toThrow(failure("INVALID_QUBIT"));
    expect(() => state.overlap({})).toThrow(/state of 3/);
    state.dispose();
    expect(() => state.amplitude("010")).toThrow(failure("DISPOSED"));
  });
});
