import fc from "fast-check";
import { boson, defineOperator, op, spin, Tensor } from "ketwork";
import { DenseMixedState, DensePureState, evolve, OperatorAction, SuperOperator, WorkStream } from "ketwork/dynamics";
import { expect, test } from "vitest";
import { Random } from "../../../core/math/random.js";
import { adjoint, distance, matrixFrom, multiply, weightedSum } from "../../support/dense.js";

export function randomMatrix(random, rows, columns = rows) {
  return matrixFrom(rows, columns, () => ({ re: random.uniform() - 0.5, im: random.uniform() - 0.5 }));
}

function randomFactor(random, dimensions) {
  const mode = random.integer(dimensions.length);
  const other = random.integer(dimensions.length);
  if (mode !== other && dimensions[mode] * dimensions[other] < 40 && random.integer(4) === 0) {
    const matrix = randomMatrix(random, dimensions[mode] * dimensions[other]);
    const moving = (_, { t }) => weightedSum([Math.cos(t), t, matrix]);
    const definition = {
      dimensions: [dimensions[mode], dimensions[other]],
      matrix: random.integer(2) ? matrix : moving,
    };
    return defineOperator(definition)(mode, other);
  }
  const kinds =
    dimensions[mode] === 2 ? [spin.x, spin.y, spin.z, spin.minus] : [boson.create, boson.momentum, boson.parity];
  return kinds[random.integer(kinds.length)](mode);
}

/** Lopsided and complex, with callbacks and matrices on two modes. */
function randomOperator(random, dimensions, numTerms) {
  const term = () => {
    const [re, im] = [random.normal() / 2, random.normal() / 2];
    const coefficient = [re, { re, im }, ({ t }) => re * t, ({ t }) => ({ re, im: im * t })][random.integer(4)];
    const factors = Array.from({ length: random.integer(4) }, () => randomFactor(random, dimensions));
    return factors.reduce((product, factor) => product.mul(factor), op`${coefficient}`);
  };
  return Array.from({ length: numTerms }, term).reduce((sum, next) => sum.add(next));
}

const sizeOf = (dimensions) => dimensions.reduce((size, next) => size * next);
const largest = ({ data }) => data.reduce((most, value) => Math.max(most, Math.abs(value)), 1);

/** The engine against dense matrix products. */
export function actionSuite({ device = "cpu", runs, pure, mixed }) {
  const forSeeds = (body) =>
    fc.assert(
      fc.asyncProperty(
        fc.nat().map((seed) => new Random(seed)),
        body,
      ),
      { seed: 3, numRuns: runs, endOnFailure: true },
    );

  for (const [precision, tolerance] of [
    ["double", 1e-12],
    ["single", 2e-5],
  ]) {
    const expectSame = (actual, expected) =>
      expect(distance(actual, expected)).toBeLessThan(tolerance * largest(expected));

    test.each(pure.map((dimensions) => [dimensions]))(
      `acts on a vector of %j in ${precision} precision`,
      (dimensions) =>
        forSeeds(async (random) => {
          using stream = new WorkStream({ dimensions, precision, device });
          const operator = randomOperator(random, dimensions, 12);
          const vector = randomMatrix(random, sizeOf(dimensions), 1);
          const input = new DensePureState(stream).set(vector.reshape([vector.size]));
          const output = new DensePureState(stream).set("uniform");
          const action = new OperatorAction(operator);
          action.expectation(input, { time: 0.1 });
          action.compute(input, output, { time: 0.7 });
          const expected = multiply(operator.toMatrix(dimensions, { t: 0.7 }), vector);
          expectSame(output.toTensor(), expected);
          const [{ re, im }] = action.expectation(input, { time: 0.7 });
          expectSame([re, im], multiply(adjoint(vector), expected));
        }),
    );

    test.each(mixed.map((dimensions) => [dimensions]))(
      `acts on a matrix of %j in ${precision} precision`,
      (dimensions) =>
        forSeeds(async (random) => {
          const [hamiltonian, jump] = [6, 3].map((numTerms) => randomOperator(random, dimensions, numTerms));
          const [h, l] = [hamiltonian, jump].map((operator) => operator.toMatrix(dimensions, { t: 0.7 }));
          const drift = weightedSum([0, -1, h], [-0.5, 0, multiply(adjoint(l), l)]);
          const slopeAt = (rho) =>
            weightedSum(
              [1, 0, multiply(drift, rho)],
              [1, 0, multiply(rho, adjoint(drift))],
              [1, 0, multiply(l, rho, adjoint(l))],
            );

          const lopsided = randomMatrix(random, sizeOf(dimensions));
          using stream = new WorkStream({ dimensions, precision, device });
          const output = new DenseMixedState(stream);
          const action = new OperatorAction(SuperOperator.lindbladian(hamiltonian, [jump]));
          action.compute(new DenseMixedState(stream).set(lopsided), output, { time: 0.7 });
          expectSame(output.toTensor(), slopeAt(lopsided));

          // One Euler step shows the slope of a state that is stored as a Hermitian one.
          const hermitian = weightedSum([1, 0, lopsided], [1, 0, adjoint(lopsided)]);
          const options = { dimensions, schedule: [0.7, 1.7], integrator: "euler", precision, device };
          const result = await evolve(hamiltonian, {
            ...options,
            initialState: hermitian,
            collapseOperators: [jump],
            observables: [jump],
          });
          expectSame(result.finalState, weightedSum([1, 0, hermitian], [1, 0, slopeAt(hermitian)]));
          const product = multiply(l, hermitian);
          const diagonal = Array.from({ length: sizeOf(dimensions) }, (_, n) => [
            1,
            0,
            Tensor.complex([], Object.values(product.at([n, n]))),
          ]);
          expectSame([result.expectations[0][0], result.imaginaryParts[0][0]], weightedSum(...diagonal));
        }),
    );
  }
}
