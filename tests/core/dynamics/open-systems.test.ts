import { boson, op, spin } from "ketwork";
import { evolve, evolveTrajectories, linspace, steadyState } from "ketwork/dynamics";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../support/expectations.js";
import { failure } from "../../support/failure.js";

describe("trajectories", () => {
  const hamiltonian = op`${({ t }) => Math.cos(t)} Y0 + 0.8 X0 ${boson.position(1)}`;
  const options = {
    dimensions: [2, 3],
    schedule: linspace(0, 3, 4),
    initialState: "uniform",
    collapseOperators: [spin.minus(0).mul(0.6), boson.annihilate(1).mul(({ t }) => 0.5 * t)],
    observables: [spin.z(0), boson.number(1)],
  };

  test("average to the Lindblad equation", async () => {
    const exact = await evolve(hamiltonian, options);
    const { expectations, standardErrors } = await evolveTrajectories(hamiltonian, {
      ...options,
      trajectories: 800,
      seed: 1,
    });
    for (const n of [0, 1]) {
      for (const point of [1, 2, 3]) {
        expect(standardErrors[n][point]).toBeLessThan(0.03);
        expect(Math.abs(expectations[n][point] - exact.expectations[n][point])).toBeLessThan(
          4 * standardErrors[n][point],
        );
      }
    }
  });

  test("jump after exponential times, even between two outputs", async () => {
    const decay = {
      dimensions: [2],
      schedule: [0, 20],
      initialState: "zero",
      collapseOperators: [spin.minus(0).mul(2)],
    };
    const { jumps } = await evolveTrajectories(op`Z0`, { ...decay, trajectories: 1000, seed: 0 });
    expect(jumps.every((list) => list.length === 1 && list[0].operator === 0)).toBe(true);
    expect(Math.abs(jumps.reduce((sum, [{ time }]) => sum + time, 0) / 1000 - 0.25)).toBeLessThan(0.03);
  });

  test("depend on the seed alone", async () => {
    const run = (seed, maxBatchSize) =>
      evolveTrajectories(hamiltonian, { ...options, trajectories: 9, seed, maxBatchSize });
    expect(await run(5, 1)).toEqual(await run(5, 4));
    expect((await run(6)).jumps).not.toEqual((await run(5)).jumps);
  });

  test("refuse what they would get wrong", async () => {
    await expect(evolveTrajectories(op`X0 - 0.1i`, options)).rejects.toThrow(/Hermitian/);
    const mixed = {
      dimensions: [2],
      schedule: [0, 1],
      initialState: [
        [1, 0],
        [0, 0],
      ],
    };
    await expect(evolveTrajectories(op`X0`, mixed)).rejects.toThrow(/state vector/);
  });
});

describe("steadyState", () => {
  const driven = (detuning, rate) => [
    op`${detuning} ${boson.number(0)} + 2 ${boson.position(0)}`,
    {
      dimensions: [25],
      collapseOperators: [boson.annihilate(0).mul(Math.sqrt(rate))],
      observables: [boson.annihilate(0)],
    },
  ];

  test.each([
    [0.7, 1],
    [5, 0.1],
  ])("of a cavity with detuning %s and loss %s is coherent", async (detuning, rate) => {
    const { expectations, imaginaryParts, residual } = await steadyState(...driven(detuning, rate));
    const denominator = detuning ** 2 + rate ** 2 / 4;
    expectClose([expectations[0], imaginaryParts[0]], [-detuning / denominator, -rate / 2 / denominator], 1e-7);
    expect(residual).toBeLessThan(1e-12);
  });

  test("keeps what is conserved", async () => {
    const options = { dimensions: [2], collapseOperators: [spin.z(0)], initialState: [0.6, 0.8] };
    expectClose((await steadyState(op`Z0`, options)).state.data, [0.36, 0, 0, 0, 0, 0, 0.64, 0], 1e-10);
  });

  test("says when it cannot", async () => {
    const [hamiltonian, options] = driven(5, 0.1);
    await expect(steadyState(hamiltonian, { ...options, maxRestarts: 1 })).rejects.toThrow(failure("NOT_CONVERGED"));
    await expect(
      steadyState(
        hamiltonian.mul(({ t }) => t),
        options,
      ),
    ).rejects.toThrow(/depends on time/);
  });
});
