import { StateVector } from "ketwork/statevector";
import { Random } from "../../../core/math/index.js";
import { expectClose } from "../../support/expectations.js";
import { interleave, normalize, project, upTo } from "./naive.js";

/** Random inputs for one run of a property. `psi` is the naive twin of `state`. */
export class Trial {
  constructor(numQubits, storage, seed) {
    this.numQubits = numQubits;
    this.storage = storage;
    this.random = new Random(seed);
    this.tolerance = storage.precision === "single" ? 2e-5 : 1e-12;
    // Every other state fills only a stretch of its memory, as engines skip what they know to be zero.
    const count = seed % 2 === 0 ? 2 ** numQubits : Math.ceil(2 ** numQubits / 5);
    this.psi = normalize(project(this.entries(2 ** numQubits), (index) => index < count));
    this.state = new StateVector(numQubits, storage).setAmplitudes(interleave(this.psi.slice(0, count)));
  }

  entries(count) {
    return upTo(count).map(() => [2 * this.random.uniform() - 1, 2 * this.random.uniform() - 1]);
  }

  pick(choices) {
    return choices[this.random.integer(choices.length)];
  }

  /** Disjoint lists of qubits, each with 1 to `most` of them, and then 0 to 3 more. */
  qubits(most) {
    const all = this.random.shuffle(upTo(this.numQubits));
    const targets = all.splice(0, 1 + this.random.integer(Math.min(most, this.numQubits)));
    const others = all.splice(0, this.random.integer(4));
    return {
      targets,
      rest: all,
      mask: { qubits: others, value: this.random.integer(2 ** others.length) },
      controlled: { controls: others, controlValues: others.map(() => this.random.integer(2)) },
    };
  }

  /** A matrix on these targets, with the options that say how to read it. */
  matrix(targets, type) {
    const format = { type, layout: this.pick(["row", "column"]), adjoint: this.pick([false, true]) };
    return { entries: this.entries((type === "dense" ? 4 : 2) ** targets.length), format };
  }

  expectClose(actual, expected) {
    expectClose(actual, expected, this.tolerance);
  }

  /** Compares in the order of the qubits, whatever the wire ordering. */
  expectState(expected, state = this.state) {
    this.expectClose(state.amplitudes({ ordering: upTo(this.numQubits) }), expected.flat());
  }
}
