import { op } from "ketwork";
import { Gradient, gradients, optimizers } from "ketwork/solvers";
import { gradientConformance, operatorPoolConformance, optimizerConformance } from "ketwork/testing";
import { describe, expect, test } from "vitest";

async function failures(checks) {
  const outcomes = await Promise.allSettled(checks.map(({ run }) => run()));
  return checks.filter((_, index) => outcomes[index].status === "rejected").map(({ name }) => name);
}

describe.each(optimizers.getRegistered())("the optimizer %s", (optimizer) => {
  for (const { name, run } of optimizerConformance(optimizer)) test(name, run);
});

const DIFFERENCE_ERRORS = { "central-difference": 1e-7, "forward-difference": 1e-5 };

describe.each(gradients.getRegistered())("the gradient %s", (gradient) => {
  for (const { name, run } of gradientConformance(gradient, { tolerance: DIFFERENCE_ERRORS[gradient] }))
    test(name, run);
});

describe.each([
  { name: "uccsd", numQubits: 6, numElectrons: 3, spin: 1 },
  { name: "uccgsd", numOrbitals: 3 },
  { name: "spin-complement-gsd", numOrbitals: 3 },
  { name: "qaoa", numQubits: 6 },
])("the pool $name", (pool) => {
  const claims = { numQubits: 6, conservesParticles: pool.name !== "qaoa" };
  for (const { name, run } of operatorPoolConformance(pool, claims)) test(name, run);
});

test("an optimizer that stays where it starts fails", async () => {
  const failed = await failures(optimizerConformance((_, parameters) => ({ parameters })));
  expect(failed).toEqual(expect.arrayContaining(["has no hidden bounds", "finds a minimum on a bound"]));
});

test("a gradient that shifts parameters and not gates fails", async () => {
  class NaiveShift extends Gradient {
    *compute(point) {
      const gradient = [];
      for (const [index, value] of point.parameters.entries()) {
        const at = (shift) => point.energyAt(point.parameters.with(index, value + shift));
        gradient.push(((yield* at(Math.PI / 2)) - (yield* at(-Math.PI / 2))) / 2);
      }
      return gradient;
    }
  }
  const failed = await failures(gradientConformance(new NaiveShift()));
  expect(failed).toContain("differentiates a shared and a scaled parameter");
  expect(failed).not.toContain("differentiates the angles of u");
});

test("a faulty pool fails", async () => {
  const pool = [op`X0`.add(op`Y3`.mul({ re: 0, im: 1 }))];
  expect(await failures(operatorPoolConformance(pool, { numQubits: 2, conservesParticles: true }))).toHaveLength(3);
});
