import { boson, defineOperator, fermion, op, spin } from "ketwork";
import { basisState, evolve, linspace, SuperOperator } from "ketwork/dynamics";
import { describe, expect, test } from "vitest";
import { setThreadCount } from "../../../native/addon.js";
import { expectClose } from "../../support/expectations.js";
import { failure } from "../../support/failure.js";

const qubit = { dimensions: [2], schedule: linspace(0, 1, 5), initialState: "zero", observables: [spin.z(0)] };
const i = (im) => ({ re: 0, im });
const last = ({ expectations }) => expectations.map((row) => row.at(-1));

describe("results", () => {
  test("a late, short pulse is not stepped over", async () => {
    const pulse = op`${({ t }) => (t >= 50 && t < 50.1 ? 5 * Math.PI : 0)} X0`;
    expectClose(last(await evolve(pulse, { ...qubit, schedule: linspace(0, 100, 2001) })), [-1], 1e-7);
    expectClose(last(await evolve(pulse, { ...qubit, schedule: [0, 100], breakpoints: [50.1, 50] })), [-1], 1e-7);
    const onSchedule = { ...qubit, schedule: linspace(0, 100, 1001), breakpoints: [50, 50.1] };
    expectClose(last(await evolve(pulse, onSchedule)), [-1], 1e-7);
  });

  test("a tiny Hamiltonian acts over a long time", async () => {
    expectClose(last(await evolve(op`1e-15 X0`, { ...qubit, schedule: [0, 1e15] })), [Math.cos(2)], 1e-7);
  });

  test("evolution is linear", async () => {
    const initialState = [
      [0, 3],
      [0, 0],
    ];
    const result = await evolve(op`Z0`, {
      ...qubit,
      initialState,
      collapseOperators: [spin.z(0)],
      observables: [spin.minus(0)],
    });
    const [re, im] = [3 * Math.exp(-2) * Math.cos(2), -3 * Math.exp(-2) * Math.sin(2)];
    expectClose(result.finalState.data, [0, 0, re, im, 0, 0, 0, 0], 1e-8);
    expectClose([result.expectations[0][4], result.imaginaryParts[0][4]], [re, im], 1e-8);
  });

  test("the +1 eigenstate of Y has -i/2 at row 0, column 1", async () => {
    const matrix = [
      [0.5, i(-0.5)],
      [i(0.5), 0.5],
    ];
    for (const initialState of [matrix, [Math.SQRT1_2, i(Math.SQRT1_2)]]) {
      const result = await evolve(op`Y0`, {
        ...qubit,
        initialState,
        collapseOperators: [spin.y(0)],
        observables: [spin.y(0)],
      });
      expectClose(result.finalState.data, [0.5, 0, 0, -0.5, 0, 0.5, 0.5, 0]);
      expectClose(last(result), [1]);
    }
  });

  test("a collapse operator over two modes has a dark state", async () => {
    const collapseOperators = [boson.annihilate(0).add(boson.annihilate(2))];
    const dimensions = [2, 3, 2];
    const observables = [boson.number(0), boson.number(1), boson.number(2)];
    const options = { dimensions, schedule: [0, 30], initialState: basisState(dimensions, [1, 2, 0]), observables };
    expectClose(last(await evolve(op`0`, { ...options, collapseOperators })), [0.25, 2, 0.25], 1e-7);
  });

  test("fermions on a ring feel the sign of passing each other", async () => {
    const hop = (from, to) => fermion.create(to).mul(fermion.annihilate(from));
    const ring = hop(0, 1).add(hop(1, 2)).add(hop(2, 0));
    const options = { ...qubit, dimensions: [2, 2, 2], initialState: basisState([2, 2, 2], [1, 1, 0]) };
    // The hole has energies -2, 1 and 1; hard-core bosons would have 2, -1 and -1.
    const { re, im } = (await evolve(ring.add(ring.dag()), options)).finalState.at([3]);
    expectClose([re, im], [(Math.cos(2) + 2 * Math.cos(1)) / 3, (Math.sin(2) - 2 * Math.sin(1)) / 3], 1e-8);
  });

  test("callbacks of every kind see named parameters", async () => {
    const field = defineOperator({
      dimensions: [2],
      matrix: (_, { ramp }) => [
        [0, ramp],
        [ramp, 0],
      ],
    });
    const options = { ...qubit, parameters: { ramp: (t) => t * t, gain: 3 } };
    expectClose(
      last(
        await evolve(
          field(0).mul(({ gain }) => gain),
          options,
        ),
      ),
      [Math.cos(2)],
      1e-7,
    );
    const collapseOperators = [spin.minus(0).mul(({ ramp }) => i(ramp))];
    const observables = [spin.z(0).mul(({ gain, t }) => gain * t)];
    expectClose(
      last(await evolve(op`0`, { ...options, collapseOperators, observables })),
      [6 * Math.exp(-0.2) - 3],
      1e-7,
    );
  });

  test("super-operators spell both equations", async () => {
    const [hamiltonian, jump] = [op`X0 + 0.5 Y0`, spin.minus(0)];
    const { leftMultiply, rightMultiply, leftRightMultiply } = SuperOperator;
    const pure = await evolve(leftMultiply(hamiltonian).mul(i(-1)), qubit);
    expectClose(pure.finalState.data, (await evolve(hamiltonian, qubit)).finalState.data);
    const loss = jump.dag().mul(jump).mul(0.5);
    const commutator = leftMultiply(hamiltonian).sub(rightMultiply(hamiltonian)).mul(i(-1));
    const byHand = commutator.add(leftRightMultiply(jump, jump.dag())).sub(leftMultiply(loss)).sub(rightMultiply(loss));
    const expected = (await evolve(hamiltonian, { ...qubit, collapseOperators: [jump] })).finalState.data;
    expectClose((await evolve(byHand, qubit)).finalState.data, expected, 1e-8);
    expectClose((await evolve(commutator, { ...qubit, collapseOperators: [jump] })).finalState.data, expected, 1e-8);
  });

  test("it stores what is asked for", async () => {
    const run = (storeIntermediateResults) => evolve(op`X0`, { ...qubit, storeIntermediateResults });
    const [none, usual, all] = [await run("none"), await run(undefined), await run("all")];
    expect([none, usual, all].map((result) => [result.times.length, result.states.length])).toEqual([
      [1, 0],
      [5, 0],
      [5, 5],
    ]);
    expect([...none.expectations[0]]).toEqual(last(usual));
    expectClose(all.states[2].data, [Math.cos(0.5), 0, 0, -Math.sin(0.5)], 1e-8);
  });

  test("single precision has tolerances to match", async () => {
    const [single, double] = await Promise.all(
      ["single", "double"].map((precision) => evolve(op`9 X0`, { ...qubit, precision })),
    );
    expectClose(last(single), [Math.cos(18)], 1e-4);
    expect(single.evaluations).toBeLessThan(double.evaluations);
  });
});

describe("batches", () => {
  const hamiltonians = [op`X0`, op`${({ t }) => t} Y0 + Z0`, op`${({ t }) => 30 * t} X0`];

  test.each([undefined, 1, 2])("members equal their own runs, at most %s at once", async (maxBatchSize) => {
    const [collapseOperators, initialStates] = [
      [[], [spin.minus(0)], [spin.z(0), spin.plus(0)]],
      ["zero", "uniform", [0, 1]],
    ];
    const batch = await evolve(hamiltonians, {
      ...qubit,
      initialState: undefined,
      initialStates,
      collapseOperators,
      maxBatchSize,
    });
    for (const [n, hamiltonian] of hamiltonians.entries()) {
      const options = { ...qubit, initialState: initialStates[n], collapseOperators: collapseOperators[n] };
      expect(batch[n]).toEqual(await evolve(hamiltonian, options));
    }
  });

  test("lengths must agree, and one failure stops all", async () => {
    await expect(evolve(hamiltonians, { ...qubit, collapseOperators: [[], []] })).rejects.toThrow(/3 Hamiltonians/);
    const broken = op`${({ t }) => Math.sqrt(0.6 - t)} X0`;
    await expect(evolve([...hamiltonians, broken], qubit)).rejects.toThrow(failure("CALLBACK_FAILED"));
    expect(await evolve([], qubit)).toEqual([]);
  });
});

describe("a large state", () => {
  const sites = [...Array(17).keys()];
  const hamiltonian = sites.map((n) => op`${0.1 * (n + 1)} Y${n}`).reduce((sum, next) => sum.add(next));
  const options = { ...qubit, dimensions: sites.map(() => 2), schedule: [0, 0.3], observables: [op`Z0 X8 X16`] };

  test("gives the same bits on any number of threads", async () => {
    const results = [];
    for (const threads of [1, 2]) {
      setThreadCount(threads);
      results.push(last(await evolve(hamiltonian, options)));
    }
    expect(results[0]).toEqual(results[1]);
    expectClose(results[0], [Math.cos(0.06) * Math.sin(0.54) * Math.sin(1.02)], 1e-7);
  });

  test.each([
    ["long steps", hamiltonian, options],
    ["short steps", op`X0`, qubit],
    ["fixed steps", op`X0`, { ...qubit, integrator: { name: "rk4", maxStep: 0.01 } }],
  ])("a timer can abort a run of %s", async (_, operator, given) => {
    const endless = { ...given, schedule: [0, 1e9], signal: AbortSignal.timeout(50) };
    await expect(evolve(operator, endless)).rejects.toThrow(failure("ABORTED"));
  });
});

test("progress rises to 1", async () => {
  const reports = [];
  await evolve(op`X0`, { ...qubit, onProgress: (share) => reports.push(share) });
  expect(reports).toEqual(expect.arrayContaining([0.5, 1]));
});

const late = (value) => op`${({ t }) => (t < 0.5 ? 1 : value())} X0`;

test.each([
  ["a missing mode", op`X0 X1`, {}, "INVALID_ARGUMENT", /mode 1.*dimensions/],
  ["a spin on three levels", op`X0`, { dimensions: [3] }, "INVALID_ARGUMENT", /dimension 2/],
  ["a state of the wrong size", op`X0`, { initialState: [1, 0, 0] }, "INVALID_ARGUMENT", /vector of 2.*\[3\]/],
  ["a state with NaN", op`X0`, { initialState: [1, Number.NaN] }, "INVALID_ARGUMENT", /NaN/],
  ["no state", op`X0`, { initialState: undefined }, "INVALID_OPTION", /initialState/],
  ["a schedule out of order", op`X0`, { schedule: [0, 2, 1] }, "INVALID_OPTION", /t = 1 follows t = 2/],
  ["a callback that throws", late(() => JSON.parse("")), {}, "CALLBACK_FAILED", /threw at t = 0.5/],
  ["a callback that gives NaN", late(() => Number.NaN), {}, "CALLBACK_FAILED", /NaN at t = 0.5/],
  ["a missing parameter", boson.displace(0), {}, "CALLBACK_FAILED", /have a value: t/],
  ["a singularity", op`${({ t }) => 1 / (0.6 - t)} X0`, {}, "NOT_CONVERGED", /collapsed.*t = 0.59999/],
  ["a fixed step that diverges", op`1e100 X0`, { integrator: "rk4" }, "NOT_CONVERGED", /finite at t = 0.25/],
  ["a tolerance for a fixed step", op`X0`, { integrator: { name: "rk4", rtol: 1 } }, "INVALID_OPTION", /rtol/],
  ["too many modes", op`X0`, { dimensions: Array(60).fill(2) }, "LIMIT_EXCEEDED", /2\^28/],
  ["text for a Hamiltonian", "X0", {}, "INVALID_ARGUMENT", /Hamiltonian/],
])("%s is a clear error", async (_, hamiltonian, changes, code, message) => {
  await expect(evolve(hamiltonian, { ...qubit, ...changes })).rejects.toThrow(failure(code, message));
});
