import { boson, op, spin } from "ketwork";
import { evolve, Integrator, integrators } from "ketwork/dynamics";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../support/expectations.js";

/** Runs an integrator on a system of the user's own, which has only the documented calls. */
class ThroughCalls extends Integrator {
  order = 1;

  constructor(choice, overrides = {}) {
    super(choice);
    const { name, ...options } = choice;
    this.inner = integrators.get(name, options);
    this.overrides = overrides;
  }

  start(system) {
    const calls = ["allocate", "derivative", "combine", "swap", "measureDot", "measureError", "read"];
    const bound = Object.fromEntries(calls.map((call) => [call, system[call].bind(system)]));
    return this.inner.start({
      ...bound,
      isConstant: system.isConstant,
      precision: system.precision,
      ...this.overrides,
    });
  }
}

const choices = [
  ...["euler", "midpoint", "rk4", "runge-kutta"].map((name) => ({ name, maxStep: 0.01 })),
  ...["adaptive-heun", "bosh3", "dopri5", "dopri8"].map((name) => ({ name, rtol: 1e-4, atol: 1e-5 })),
];

const constant = op`0.4 Z0 + 0.7 Y0 + 0.1 ${boson.number(1)} + 0.3 X0 ${boson.momentum(1)}`;
const turning = op`${({ t }) => ({ re: Math.cos(3 * t), im: Math.sin(t) })} ${spin.plus(0)} ${boson.annihilate(1)}`;
const driven = constant.add(turning.add(turning.dag()).mul(({ t }) => (t < 0.2 ? 0.2 : -0.3)));
const jump = op`${spin.minus(0)} + 0.1 ${boson.annihilate(1)}`;

// The first two are small enough for a flat map, and the last is cut into pieces for the threads.
describe.each([
  { dimensions: [2, 7], collapseOperators: [] },
  { dimensions: [2, 2], collapseOperators: [jump] },
  { dimensions: [2, 5], collapseOperators: [jump] },
  { dimensions: [2, 9, 33, 31], collapseOperators: [] },
])("on $dimensions", (system) => {
  const options = { ...system, schedule: [0, 0.3, 0.6], breakpoints: [0.2], initialState: "uniform" };

  async function expectSameSteps(hamiltonian, choice, overrides) {
    const found = await evolve(hamiltonian, { ...options, integrator: choice });
    const expected = await evolve(hamiltonian, { ...options, integrator: new ThroughCalls(choice, overrides) });
    expect(found.evaluations).toBe(expected.evaluations);
    expectClose(found.finalState.data, expected.finalState.data, 1e-13);
  }

  test.each(choices)("a step of $name as one command equals its calls", async (choice) => {
    await expectSameSteps(driven, choice);
    await expectSameSteps(constant, choice);
  });

  test.each(choices)("$name by powers of a constant generator equals its stages", (choice) =>
    expectSameSteps(constant, choice, { isConstant: false }),
  );
});

test.each([1e-100, 1e100])("no power of a generator of strength %d leaves the range of numbers", async (strength) => {
  const options = { dimensions: [2], schedule: [0, 3 / strength], initialState: "zero", observables: [spin.z(0)] };
  const { expectations } = await evolve(spin.x(0).mul(strength), options);
  expectClose(expectations[0], [1, Math.cos(6)], 1e-7);
});
