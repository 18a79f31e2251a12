import { boson, defineOperator, op, scalar, spin } from "ketwork";
import { evolve, evolveGradient, linspace, SuperOperator } from "ketwork/dynamics";
import { expect, test } from "vitest";
import { expectClose } from "../../support/expectations.js";
import { failure } from "../../support/failure.js";

async function expectMatchesDifferences(generator, { observable, ...options }) {
  const integrator = { name: "dopri8", rtol: 1e-12, atol: 1e-14 };
  const valueAt = async (changes) => {
    const parameters = { ...options.parameters, ...changes };
    return (
      await evolve(generator, { ...options, parameters, integrator, observables: [observable] })
    ).expectations[0].at(-1);
  };
  const { expectation, gradient } = await evolveGradient(generator, { ...options, observable });
  expect(expectation).toBeCloseTo(await valueAt({}), 6);
  for (const [name, value] of Object.entries(options.parameters)) {
    const difference = ((await valueAt({ [name]: value + 1e-5 })) - (await valueAt({ [name]: value - 1e-5 }))) / 2e-5;
    expect(gradient[name], name).toBeCloseTo(difference, 6);
  }
}

const drive = boson
  .create(1)
  .mul(({ t, strength, pitch }) => ({ re: strength * Math.cos(pitch * t), im: 0.3 * pitch }));
const hamiltonian = op`${({ gap }) => gap} Z0 + 0.7 Y0 ${boson.position(1)} + ${drive} + ${drive.dag()}`;
const jump = op`${({ loss, t }) => ({ re: loss, im: loss * t })} ${boson.annihilate(1)} + 0.3 ${spin.minus(0)}`;
const options = {
  dimensions: [2, 3],
  schedule: linspace(0.5, 3, 3),
  initialState: "uniform",
  parameters: { gap: 0.8, strength: 0.5, pitch: 2, loss: 0.4, unused: 0 },
  observable: op`${spin.plus(0)} + ${({ gap }) => gap * gap} ${boson.momentum(1)}`,
};

test("of a closed system", () => expectMatchesDifferences(hamiltonian, options));

test("of an open system", () => expectMatchesDifferences(hamiltonian, { ...options, collapseOperators: [jump] }));

test("of a super-operator that keeps no symmetry", () => {
  const generator = SuperOperator.leftRightMultiply(jump, hamiltonian).mul(0.2);
  return expectMatchesDifferences(generator, options);
});

test("through matrix callbacks", () => {
  const tilt = defineOperator({
    dimensions: [2],
    matrix: (_, { gap, t }) => [
      [gap, { re: t, im: -gap }],
      [{ re: t, im: gap }, 0],
    ],
  });
  const collapseOperators = [boson.displace(1, ({ loss }) => ({ re: 0.2, im: loss }))];
  const parameters = { gap: 0.8, loss: 0.4 };
  return expectMatchesDifferences(tilt(0), { ...options, schedule: [0, 0.7], parameters, collapseOperators });
});

const qubit = { dimensions: [2], schedule: [0, 2], initialState: "zero", observable: spin.y(0), parameters: { a: 0 } };

test("where the state stands still and only the derivative moves", async () => {
  const { gradient } = await evolveGradient(op`${({ a, t }) => a * Math.cos(40 * t)} X0`, qubit);
  expect(gradient.a).toBeCloseTo((-2 * Math.sin(80)) / 40, 8);
});

test("across breakpoints, and after strong decay", async () => {
  const steps = op`${({ a, b, t }) => (t < 1 ? a : b)} X0`;
  const given = { ...qubit, parameters: { a: 0.3, b: 1.1 }, breakpoints: [1] };
  expectClose(Object.values((await evolveGradient(steps, given)).gradient), Array(2).fill(-2 * Math.cos(2.8)), 1e-7);
  await expectMatchesDifferences(steps, { ...given, collapseOperators: [spin.plus(0).mul(7)] });
});

test("with krylov, where only the parameters vary", async () => {
  const given = { ...qubit, parameters: { a: 3 }, integrator: "krylov" };
  expect((await evolveGradient(op`${({ a }) => a} X0`, given)).gradient.a).toBeCloseTo(-4 * Math.cos(12), 7);
});

test("a gradient callback is believed", async () => {
  const doubled = scalar(({ a }) => a, { gradient: () => ({ a: 2 }) });
  expect((await evolveGradient(doubled.mul(spin.x(0)), qubit)).gradient.a).toBeCloseTo(-8, 8);
});

test("there must be a parameter", async () => {
  await expect(evolveGradient(op`X0`, { ...qubit, parameters: {} })).rejects.toThrow(failure("INVALID_OPTION"));
});
