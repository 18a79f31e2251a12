import { type Circuit, checkedCircuit } from "../circuits/circuit.js";
import type { Steps } from "../circuits/execution/steps.js";
import type { Rotation } from "../circuits/operations.js";
import { KetworkError } from "../extension/index.js";
import { wordsOf } from "../operators/observable.js";
import type { PauliWords } from "../operators/pauli-words.js";
import type { Term } from "../operators/terms.js";
import { generatorTerms, rotationsOf } from "./ansatz/generator.js";
import type { Estimator } from "./estimator.js";
import { anglesOf, withAngle } from "./gradients/angles.js";
import { derivativeByShifts } from "./gradients/shift-rule.js";
import type { OperatorPool } from "./operator-pool.js";

/** How fast the energy would change with each operator of a pool, were it the next in the ansatz. */
export class PoolSlopes {
  readonly #generators: readonly Term[][];
  readonly #words: PauliWords;

  constructor(pool: OperatorPool, numQubits: number) {
    this.#generators = pool.map((operator, index) => {
      if (operator.numModes <= numQubits) return generatorTerms(operator, `Operator ${index} of the pool`);
      const cause = `Operator ${index} of the pool acts on qubit ${operator.numModes - 1}`;
      throw new KetworkError("INVALID_QUBIT", `${cause}, but the initial state has only qubits 0 to ${numQubits - 1}.`);
    });
    this.#words = wordsOf(this.#generators.flat());
  }

  /** What an operator adds to the ansatz, with the angles for a parameter of 1. */
  rotations(index: number): Rotation[] {
    return rotationsOf(this.#generators[index]);
  }

  *after(circuit: Circuit, estimator: Estimator): Steps<number[]> {
    if (estimator.adjointRefusal({ circuit }) !== undefined) return yield* this.#byShifts(circuit, estimator);
    const { derivatives } = yield* estimator.slopes(circuit, this.#words);
    let word = 0;
    return this.#generators.map((terms) =>
      terms.reduce((sum, { coefficient }) => sum + coefficient.re * derivatives[word++], 0),
    );
  }

  *#byShifts(circuit: Circuit, estimator: Estimator): Steps<number[]> {
    const slopes = this.#generators.map(() => 0);
    for (const index of slopes.keys()) {
      for (const rotation of this.rotations(index)) {
        const derivative = yield* derivativeByShifts(rotation, 0, function* (shift) {
          const operations = [...circuit.operations, withAngle(rotation, 0, shift)];
          return (yield* estimator.estimate({ circuit: checkedCircuit({ ...circuit, operations }) })).energy;
        });
        slopes[index] += anglesOf(rotation)[0] * derivative;
      }
    }
    return slopes;
  }
}
