import { boson, op, Runtime, spin } from "ketwork";
import { evolve, Integrator, integrators, linspace } from "ketwork/dynamics";
import { definePlugin, z } from "ketwork/plugin";
import { integratorConformance } from "ketwork/testing";
import { describe, expect, test } from "vitest";
import { decayingQubit } from "../../../core/testing/integrator/problems.js";
import { expectClose } from "../../support/expectations.js";
import { failure } from "../../support/failure.js";

const FIXED = ["runge-kutta", "euler", "midpoint", "rk4"];
const variants = [
  { name: "runge-kutta", order: 1 },
  { name: "runge-kutta", order: 2 },
  { name: "explicit-adams", order: 3 },
  { name: "implicit-adams", order: 4 },
  { name: "bdf", order: 2 },
];

describe.each([...integrators.getRegistered().map((name) => ({ name })), ...variants])("%o", (choice) => {
  for (const { name, run } of integratorConformance(choice, { adaptive: !FIXED.includes(choice.name) }))
    test(name, run);
});

// The kit's bound must admit any order, and so is wide. At their default orders, ours do much better.
describe.each(integrators.getRegistered().filter((name) => !FIXED.includes(name)))("%s", (name) => {
  test.each([1e-4, 1e-8])("stays within 300 times an rtol of %d", async (rtol) => {
    const { hamiltonian, options, exact } = decayingQubit();
    const integrator = { name, rtol, atol: rtol / 100 };
    const { times, expectations } = await evolve(hamiltonian, { ...options, integrator });
    for (const [point, time] of times.entries()) {
      const found = expectations.map((row) => row[point]);
      expectClose(found, exact(time), 300 * rtol);
    }
  });
});

test("bdf steps over a fast decay that holds an explicit method back", async () => {
  const options = {
    dimensions: [2, 2],
    schedule: [0, 2],
    initialState: "uniform",
    collapseOperators: [spin.minus(1).mul(300)],
    observables: [spin.x(0), spin.z(1)],
  };
  const [stiff, explicit] = await Promise.all(
    ["zvode", "dopri5"].map((integrator) => evolve(op`Z0`, { ...options, integrator })),
  );
  expect(stiff.integrator).toBe("bdf");
  expectClose(
    stiff.expectations.map((row) => row[1]),
    [Math.cos(4), -1],
    1e-5,
  );
  expect(stiff.evaluations).toBeLessThan(explicit.evaluations / 20);
});

test("krylov splits a long interval, and refuses a drive", async () => {
  const hamiltonian = op`${boson.number(0)} + 4 ${boson.position(0)}`;
  const options = { dimensions: [70], schedule: [0, 20], initialState: "zero", integrator: "krylov" };
  const { expectations } = await evolve(hamiltonian, { ...options, observables: [boson.number(0)] });
  expect(expectations[0][1]).toBeCloseTo(16 * Math.sin(10) ** 2, 5);
  await expect(
    evolve(
      hamiltonian.mul(({ t }) => t),
      options,
    ),
  ).rejects.toThrow(failure("UNSUPPORTED"));
  await evolve(
    hamiltonian.mul(({ gain }) => gain),
    { ...options, schedule: linspace(0, 1, 2), parameters: { gain: 2 } },
  );
});

describe("a third party's integrator", () => {
  function heunWith({ order = 2, secondTime = 1 }) {
    class Heun extends Integrator {
      order = order;
      start(system) {
        const [first, second, guess] = [system.allocate(), system.allocate(), system.allocate()];
        return (state, time, limit) => {
          const step = limit - time;
          system.derivative(first, time, state);
          system.combine(guess, [1, step], [state, first]);
          system.derivative(second, time + secondTime * step, guess);
          system.combine(state, [1, step / 2, step / 2], [state, first, second]);
          return limit;
        };
      }
    }
    const options = z.object({ maxStep: z.number().optional() });
    const provides = [integrators.provide("heun", { summary: "Heun.", options, create: (given) => new Heun(given) })];
    const runtime = new Runtime();
    runtime.use(definePlugin({ name: "heun", apiVersion: 1, provides }));
    return integratorConformance("heun", { adaptive: false, runtime });
  }

  test("passes the kit", async () => {
    for (const { run } of heunWith({})) await run();
  });

  test.each([{ order: 3 }, { secondTime: 0 }])("fails it with the fault %o", async (fault) => {
    const { run } = heunWith(fault).find(({ name }) => name.startsWith("converges"));
    await expect(run()).rejects.toThrow(/Expected order/);
  });
});
