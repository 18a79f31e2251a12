import { channels, kernel, NoiseModel, op, parseQasm } from "ketwork";
import { observeGradient, vqe } from "ketwork/solvers";
import { describe, expect, test } from "vitest";
import { Random } from "../../../core/math/index.js";
import { expectClose } from "../../support/expectations.js";
import { failure } from "../../support/failure.js";
import { everyAngleVaried, randomExcitation, randomHamiltonian, range } from "../../support/random-ansatz.js";
import { randomCircuit } from "../../support/random-circuits.js";
import { ReferenceBackend } from "../../support/reference-backend.js";

const turn = (angleOf) => kernel((k, x) => k.ry(angleOf(x), k.qubit()));
const { cos, sin, exp, log, sqrt, abs } = Math;

describe.each(["adjoint", "parameter-shift"])("%s", (gradient) => {
  test.each([
    ["a sum", ([a, b]) => 2 * a - 3 * b + 1, [0.3, 0.4], [2, -3]],
    ["a product at zero", ([a, b]) => a * b + 1, [0, 0.4], [0.4, 0]],
    ["a slight curve", ([a]) => a + 1e-8 * a * a, [0.3], [1 + 6e-9]],
    ["an exponential", ([a]) => exp(2 * a), [0.3], [2 * exp(0.6)]],
    ["a fast wave", ([a]) => 1 + sin(200 * a) / 200, [0.3], [cos(60)]],
    ["a root near its end", ([a]) => sqrt(a), [1e-3], [0.5 / sqrt(1e-3)]],
    ["a logarithm", ([a]) => log(a), [0.05], [20]],
    ["a line near a kink", ([a]) => 1 + abs(a), [-0.01], [-1]],
    ["a tiny scale", ([a]) => 1 + 1e-7 * a, [1000], [1e-7]],
  ])("chains through %s to 1e-10", async (_, angleOf, point, slopes) => {
    const found = await observeGradient(turn(angleOf), op`Z0`, point, { gradient });
    expectClose(
      found.gradient,
      slopes.map((slope) => -sin(angleOf(point)) * slope),
      1e-10,
    );
  });

  test("finds the map again where it stops being the same line", async () => {
    const ansatz = turn(([a]) => (a < 2 ? a : 2 - 3 * (a - 2)));
    const optimizer = (objective) => {
      expect(objective.valueAndGradient([0]).gradient[0]).toBeCloseTo(0, 12);
      expect(objective.valueAndGradient([2.5]).gradient[0]).toBeCloseTo(3 * sin(0.5), 10);
      return {};
    };
    expect((await vqe(ansatz, op`Z0`, { initialParameters: [0], optimizer, gradient })).evaluations).toBe(2);
  });

  test("refuses an ansatz whose matrices or shape vary", async () => {
    const byMatrix = kernel((k, [a]) =>
      k.unitary(
        [
          [cos(a), -sin(a)],
          [sin(a), cos(a)],
        ],
        k.qubit(),
      ),
    );
    await expect(observeGradient(byMatrix, op`Z0`, [0.3], { gradient })).rejects.toThrow(
      failure("UNSUPPORTED", /central-difference/),
    );
    const found = await observeGradient(byMatrix, op`Z0`, [0.3]);
    expect(found.gradientMethod).toBe("central-difference");
    expect(found.gradient[0]).toBeCloseTo(-2 * sin(0.6), 6);
    await expect(
      observeGradient(
        turn(([a]) => Math.floor(a)),
        op`Z0`,
        [1],
        { gradient },
      ),
    ).rejects.toThrow(failure("UNSUPPORTED", /jump/));
  });
});

test.each(range(8))("adjoint and parameter shift agree on every angle of a random circuit (%i)", async (seed) => {
  const random = new Random(seed);
  const operations = [...randomCircuit({ numQubits: 5, seed }).operations, randomExcitation(random, 5)];
  const { ansatz, numParameters } = everyAngleVaried({ numQubits: 5, operations });
  const problem = [ansatz, randomHamiltonian(random, 5), range(numParameters).map(() => random.normal())];
  const [adjoint, shifted] = [
    await observeGradient(...problem),
    await observeGradient(...problem, { gradient: "parameter-shift" }),
  ];
  expect(adjoint.gradientMethod).toBe("adjoint");
  expectClose(adjoint.gradient, shifted.gradient, 1e-11);
});

test("a linear map costs a few traces, however many parameters and points there are", async () => {
  let traces = 0;
  const ansatz = kernel((k, x) => {
    traces++;
    const q = k.qubits(2);
    for (const [n, angle] of x.entries()) k.ry(0.5 * angle + n, q[n % 2]);
    k.mz(q);
  });
  const { evaluations, energy } = await vqe(ansatz, op`Z0 + X1`, { initialParameters: range(60) });
  expect(energy).toBeCloseTo(-2, 9);
  expect(traces).toBeLessThanOrEqual(evaluations + 4);
});

test("where there is no adjoint method, asking for it says why, and the default is parameter shift", async () => {
  const noise = new NoiseModel();
  noise.add("ry", channels.bitFlip(0.1));
  for (const [options, contrast, reason] of [
    [{ shots: 100_000, seed: 1 }, 1, /shots/],
    [{ shots: 100_000, seed: 1, noise }, 0.8, /shots/],
    [{ backend: new ReferenceBackend() }, 1, /does not have it/],
  ]) {
    const attempt = (gradient) =>
      observeGradient(
        turn(([a]) => a),
        op`Z0`,
        [1],
        { ...options, gradient },
      );
    await expect(attempt("adjoint")).rejects.toThrow(failure("UNSUPPORTED", reason));
    const { gradient, gradientMethod, iterationData } = await attempt(undefined);
    expect(gradientMethod).toBe("parameter-shift");
    expect(abs(gradient[0] + contrast * sin(1))).toBeLessThan(0.01);
    expect(iterationData.map(({ type }) => type)).toEqual(["gradient", "gradient", "function"]);
  }
});

test("a kernel with feedback is differentiated by differences", async () => {
  const ansatz = kernel((k, [a]) => {
    const [coin, target] = k.qubits(2);
    k.ry(a, coin);
    if (k.measure(coin)) k.x(target);
  });
  expect((await observeGradient(ansatz, op`Z1`, [0.7])).gradient[0]).toBeCloseTo(-sin(0.7), 7);
});

test("parameter shift is exact under noise, on a gate that OpenQASM defines too", async () => {
  const noise = new NoiseModel();
  noise.add({ custom: "tilt" }, channels.bitFlip(0.1), [0]);
  const ansatz = ([a]) => parseQasm(`include "stdgates.inc"; gate tilt(t) q { ry(2 * t) q; } qubit r; tilt(${a}) r;`);
  const found = await observeGradient(ansatz, op`Z0`, [0.3], { backend: "density-matrix", noise });
  expectClose([found.expectation, ...found.gradient], [0.8 * cos(0.6), -1.6 * sin(0.6)]);
});
