import { type Circuit, checkedCircuit } from "../circuits/circuit.js";
import type { Rotation } from "../circuits/operations.js";
import { shareOf } from "../comm/index.js";
import { KetworkError, type Steps } from "../extension/index.js";
import { wordsOf } from "../operators/observable.js";
import type { PauliWords } from "../operators/pauli-words.js";
import type { Share } from "../operators/shares.js";
import type { Term } from "../operators/terms.js";
import { generatorTerms, rotationsOf } from "./ansatz/generator.js";
import type { Estimator } from "./estimator.js";
import { anglesOf, withAngle } from "./gradients/angles.js";
import { derivativeByShifts } from "./gradients/shift-rule.js";
import type { OperatorPool } from "./operator-pool.js";

/** How fast the energy would change with each operator of a pool, were it the next in the ansatz. */
export class PoolSlopes {
  readonly #generators: readonly Term[][];
  /** The operators whose slopes this rank finds, and their words. */
  readonly #own: { readonly start: number; readonly end: number };
  readonly #words: PauliWords;

  constructor(pool: OperatorPool, numQubits: number, share: Share) {
    this.#generators = pool.map((operator, index) => {
      if (operator.numModes <= numQubits) return generatorTerms(operator, `Operator ${index} of the pool`);
      const cause = `Operator ${index} of the pool acts on qubit ${operator.numModes - 1}`;
      throw new KetworkError("INVALID_QUBIT", `${cause}, but the initial state has only qubits 0 to ${numQubits - 1}.`);
    });
    this.#own = shareOf(pool.length, share);
    this.#words = wordsOf(this.#generators.slice(this.#own.start, this.#own.end).flat());
  }

  /** What an operator adds to the ansatz, with the angles for a parameter of 1. */
  rotations(index: number): Rotation[] {
    return rotationsOf(this.#generators[index]);
  }

  *after(circuit: Circuit, estimator: Estimator): Steps<number[]> {
    const slopes = new Float64Array(this.#generators.length);
    if (estimator.adjointRefusal({ circuit }) === undefined) yield* this.#byAdjoint(circuit, estimator, slopes);
    else yield* this.#byShifts(circuit, estimator, slopes);
    yield* estimator.sum(slopes);
    return Array.from(slopes);
  }

  *#byAdjoint(circuit: Circuit, estimator: Estimator, slopes: Float64Array): Steps<void> {
    const { derivatives } = yield* estimator.slopes(circuit, this.#words);
    let word = 0;
    for (let index = this.#own.start; index < this.#own.end; index++) {
      for (const { coefficient } of this.#generators[index]) slopes[index] += coefficient.re * derivatives[word++];
    }
  }

  *#byShifts(circuit: Circuit, estimator: Estimator, slopes: Float64Array): Steps<void> {
    for (const index of slopes.keys()) {
      const isOwn = index >= this.#own.start && index < this.#own.end;
      for (const rotation of this.rotations(index)) {
        const derivative = yield* derivativeByShifts(rotation, 0, function* (shift) {
          if (!isOwn) {
            // Passes over the seed of another rank's estimate, so that all ranks go on drawing alike.
            estimator.nextOptions();
            return 0;
          }
          const operations = [...circuit.operations, withAngle(rotation, 0, shift)];
          return (yield* estimator.estimate({ circuit: checkedCircuit({ ...circuit, operations }) }, true)).energy;
        });
        slopes[index] += anglesOf(rotation)[0] * derivative;
      }
    }
  }
}
