import {
  Circuit,
  getState,
  getStateAsync,
  kernel,
  observe,
  observeAsync,
  op,
  run,
  runAsync,
  sample,
  sampleAsync,
} from "ketwork";
import { describe, expect, it } from "vitest";
import { splitFinalMeasurements } from "../../../../core/circuits/analysis.js";
import { toObservable } from "../../../../core/operators/observable.js";
import { expectClose, expectCountsFollow } from "../../../support/expectations.js";
import { failure } from "../../../support/failure.js";
import { randomCircuit } from "../../../support/random-circuits.js";
import { gate, referenceBranches } from "../../../support/reference-backend.js";
import { simulators } from "../../../support/simulators.js";

const on = (width, body) => kernel((k) => body(k, k.qubits(width)))();

const teleport = kernel((k, finish = () => {}) => {
  const source = k.qubit();
  k.u(1.1, 0.6, 0, source);
  const [near, far] = k.qubits(2);
  k.h(near);
  k.cx(near, far);
  k.cx(source, near);
  k.h(source);
  if (k.measure(near)) k.x(far);
  if (k.measure(source)) k.z(far);
  return finish(k, far);
});

const H = op`0.7 - 1.3 X0 Y1 + 0.4 Z0 Z2 + 0.9 Y2 - 0.2 X0 + 0.6 Y0 Z1 X2`;

function referenceExpectation(circuit) {
  const { words, coefficients } = toObservable(H);
  const operations = splitFinalMeasurements(circuit.operations, false).body;
  const energy = (state) => state.expectations(words).reduce((sum, value, n) => sum + value * coefficients[n], 0);
  const branches = referenceBranches({ ...circuit, operations });
  return branches.reduce((sum, { probability, state }) => sum + probability * energy(state), 0);
}

describe.each(simulators)("on %s", (_, backend) => {
  const options = { backend, seed: 0 };

  it("has one bit order", () => {
    const flipped = on(2, (k, q) => k.x(q[0]));
    expect(sample(flipped, options).toJSON()).toEqual({ 10: 1000 });
    using state = getState(flipped, options);
    expectClose(state.amplitudes(), [0, 0, 1, 0, 0, 0, 0, 0]);
    expect(state.probability("10")).toBe(1);
    expectClose(
      observe(flipped, op`Z0 + Z1`, options)
        .terms()
        .map((term) => term.expectation),
      [-1, 1],
    );
  });

  it("loses no bit in different bases, or when a qubit is measured twice", () => {
    const mixed = (k, q) => [k.x(q[0]), k.h(q[1]), k.mz(q[0]), k.mx(q[1]), k.mz(q[0]), k.sdg(q[1]), k.my(q[1])];
    expect(sample(on(2, mixed), options).toJSON()).toEqual({ 1011: 1000 });
    expect(
      sample(
        on(3, (k, q) => [k.measure(q[2]), mixed(k, q)]),
        options,
      ).toJSON(),
    ).toEqual({ "01011": 1000 });
  });

  it("does not let one state serve all shots after a reset", () => {
    const broken = on(2, (k, q) => [k.h(q[0]), k.cx(q[0], q[1]), k.reset(q[1])]);
    expectCountsFollow(sample(broken, options).toJSON(), { "00": 0.5, 10: 0.5 }, 1000);
    expect(observe(broken, op`X0 + Z0 + 3 Z1`, options).expectation).toBeCloseTo(3, 12);
  });

  it("counts the identity, exactly and by shots", () => {
    const zero = on(1, () => {});
    expect(observe(zero, op`5 - X0`, options).expectation).toBe(5);
    expect(observe(zero, op`5 - X0`, { ...options, shots: 10_000 }).expectation).toBeCloseTo(5, 1);
    expect(observe(zero, op`5`, { ...options, shots: 1 }).expectation).toBe(5);
    expect(observe(zero, op`0`, options).expectation).toBe(0);
  });

  it("ignores final measurements in observe and getState", () => {
    const measured = on(2, (k, q) => [k.h(q[0]), k.mz(q[0]), k.x(q[1]), k.my(q)]);
    expect(observe(measured, op`X0 - Z1`, options).expectation).toBeCloseTo(2, 12);
    using state = getState(measured, options);
    expect(state.expectation(op`X0 - Z1`)).toBeCloseTo(2, 12);
  });

  it("teleports a state on every branch", () => {
    const bloch = [Math.sin(1.1) * Math.cos(0.6), Math.sin(1.1) * Math.sin(0.6), Math.cos(1.1)];
    const exact = observe(teleport(), op`X2 + Y2 + Z2`, options);
    expectClose(
      exact.terms().map((term) => term.expectation),
      bloch,
    );
    const drawn = observe(teleport(), op`X2 + Y2 + Z2`, { ...options, shots: 20_000 });
    expectClose(
      drawn.terms().map((term) => term.expectation),
      bloch,
      0.035,
    );
    using state = getState(teleport(), options);
    expect(state.expectation(op`Y2`)).toBeCloseTo(bloch[1], 12);
    const counts = sample(
      teleport((k, far) => k.my(far, "out")),
      options,
    ).register("out");
    expectCountsFollow(counts.toJSON(), { 0: (1 + bloch[1]) / 2, 1: (1 - bloch[1]) / 2 }, 1000);
  });

  it("repeats until success, with a new qubit after it", () => {
    const tries = kernel((k) => {
      const q = k.qubit();
      let count = 0;
      do {
        k.h(q);
        count++;
      } while (!k.measure(q));
      k.ry(count, k.qubit());
      return count;
    });
    const counts = {};
    for (const count of run(tries(), { ...options, shots: 4000 })) counts[count] = (counts[count] ?? 0) + 1;
    const chances = Array.from({ length: 60 }, (_, n) => [n + 1, 2 ** -(n + 1)]);
    expectCountsFollow(counts, Object.fromEntries(chances), 4000);
    const mean = chances.reduce((sum, [count, chance]) => sum + chance * Math.cos(count), 0);
    expect(observe(tries(), op`Z1`, options).expectation).toBeCloseTo(mean, 11);
  });

  it.each([31, 32, 33, 54, 65])("reads a register of %d bits", (width) => {
    const bits = Array.from({ length: width }, (_, n) => Number(n % 3 === 0 || n === width - 1)).join("");
    const write = (measure) =>
      on(1, (k, q) => [...bits].map((bit) => [k.reset(q), bit === "1" && k.x(q), k[measure](q, "wide")]));
    for (const measure of ["mz", "measure"]) {
      expect(sample(write(measure), options).register("wide").count(bits)).toBe(1000);
    }
  });

  it("observes random circuits with feedback as the reference does", () => {
    for (let seed = 0; seed < 12; seed++) {
      const circuit = randomCircuit({ numQubits: 3, length: 15, seed, feedback: seed % 5, measure: true });
      const expected = referenceExpectation(circuit);
      expect(observe(circuit, H, options).expectation).toBeCloseTo(expected, 10);
      expect(Math.abs(observe(circuit, H, { backend, seed, shots: 20_000 }).expectation - expected)).toBeLessThan(0.1);
    }
  });

  it("keys a circuit that measures nothing by its qubits, whatever bits it declares", () => {
    const condition = { kind: "equal", bits: [4], value: 0n };
    const operations = [{ kind: "if", condition, body: [gate("x", [1])], otherwise: [] }];
    expect(sample(new Circuit({ numQubits: 2, numBits: 5, operations }), options).toJSON()).toEqual({ "01": 1000 });
  });

  it("gives the same results in the Async forms, and others for another seed", async () => {
    const measured = teleport((k, far) => k.measure(far));
    for (const program of [measured, randomCircuit({ numQubits: 3, seed: 1, feedback: 4, measure: true })]) {
      const shots = sample(program, options).sequence();
      expect((await sampleAsync(program, options)).sequence()).toEqual(shots);
      expect(sample(program, { backend, seed: 1 }).sequence()).not.toEqual(shots);
      for (const given of [options, { ...options, shots: 50 }]) {
        expect((await observeAsync(program, H, given)).expectation).toBe(observe(program, H, given).expectation);
      }
      using plain = getState(program, options);
      using awaited = await getStateAsync(program, options);
      expect(awaited.amplitudes()).toEqual(plain.amplitudes());
    }
    expect(await runAsync(measured, options)).toEqual(run(measured, options));
  });

  it("refuses an observable on a qubit that is not there", () => {
    for (const shots of [undefined, 10]) {
      expect(() => observe(teleport(), op`Z3`, { backend, shots })).toThrow(failure("INVALID_QUBIT", /qubit 3/));
    }
  });
});

it("checks programs and options", async () => {
  expect(() => sample(teleport)).toThrow(failure("INVALID_ARGUMENT", /Bind a kernel/));
  expect(() => sample(on(0, () => {}))).toThrow(/no qubits/);
  expect(() => sample(teleport(), { shot: 5 })).toThrow(/Did you mean "shots"/);
  expect(() => observe(teleport(), "Z0")).toThrow(/parseOperator/);
  expect(() => run(new Circuit({ numQubits: 1, operations: [] }))).toThrow(/sequence/);
  for (const given of [{ shots: 0 }, { shots: 1.5 }, { seed: -1 }, { signal: AbortSignal.abort() }]) {
    expect(() => sample(teleport(), given)).toThrow(failure("INVALID_OPTION"));
  }
  await expect(runAsync(teleport(), { shots: 1e12 })).rejects.toThrow(failure("INVALID_OPTION"));
});
