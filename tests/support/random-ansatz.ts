import { Circuit, parseOperator } from "ketwork";
import { toObservable } from "../../core/operators/observable.js";
import { ReferenceState } from "./reference-backend.js";

export const range = (length) => [...Array(length).keys()];

/** On up to 6 qubits, of which up to 4 move; a quarter have a control. */
export function randomExcitation(random, numQubits) {
  const qubits = random.shuffle(range(numQubits));
  const targets = qubits.splice(0, 1 + random.integer(Math.min(numQubits, 6)));
  const numMoved = 1 + random.integer(4);
  const word = targets.map((_, place) => (place < numMoved ? random.integer(2) : "Z")).join("");
  const controls = qubits.slice(0, random.integer(4) ? 0 : 1).map((qubit) => ({ qubit, value: random.integer(2) }));
  return { kind: "excitation", angle: random.normal(), word, targets, controls };
}

/** Complex and lopsided, with an identity term, and with terms that flip the same qubits. */
export function randomHamiltonian(random, numQubits) {
  const terms = range(12).flatMap((term) => {
    const flips = range(numQubits).map(() => term > 1 && random.uniform() < 2 / (numQubits + 1));
    const word = () => flips.map((flip, qubit) => `${(flip ? "XY" : "IIZ")[random.integer(flip ? 2 : 3)]}${qubit}`);
    return range(3).map(() => `${random.uniform().toFixed(3)} ${word().join(" ")}`);
  });
  return parseOperator(`0.7 - ${terms.join(" + ")}`);
}

/** Each angle of the operations gets a parameter, which is added to it. */
export function everyAngleVaried({ numQubits, operations }) {
  const numParameters = operations.reduce(
    (sum, { angles, angle }) => sum + (angles?.length ?? Number(angle !== undefined)),
    0,
  );
  const ansatz = (x) => {
    let next = 0;
    const vary = (operation) => {
      if (operation.angles) return { ...operation, angles: operation.angles.map((angle) => angle + x[next++]) };
      return "angle" in operation ? { ...operation, angle: operation.angle + x[next++] } : operation;
    };
    return new Circuit({ numQubits, operations: operations.map(vary) });
  };
  return { ansatz, numParameters };
}

export function referenceEnergy({ numQubits, operations }, hamiltonian) {
  const { words, coefficients } = toObservable(hamiltonian);
  const state = new ReferenceState(numQubits);
  state.apply(operations);
  return state.expectations(words).reduce((sum, mean, term) => sum + mean * coefficients[term], 0);
}

/** By five points. */
export function slopeAlong(energy, point, direction) {
  const step = 2e-4;
  const at = (steps) => energy(point.map((value, n) => value + steps * step * direction[n]));
  return (8 * (at(1) - at(-1)) - at(2) + at(-2)) / (12 * step);
}
