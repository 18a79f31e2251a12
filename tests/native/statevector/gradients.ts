import { backends } from "ketwork";
import { observeGradient } from "ketwork/solvers";
import { expect } from "vitest";
import { dot, Random } from "../../../core/math/index.js";
import { toObservable } from "../../../core/operators/observable.js";
import {
  everyAngleVaried,
  randomExcitation,
  randomHamiltonian,
  range,
  referenceEnergy,
  slopeAlong,
} from "../../support/random-ansatz.js";
import { randomCircuit } from "../../support/random-circuits.js";
import { gate } from "../../support/reference-backend.js";

function mixed(random, numQubits) {
  const operations = [...randomCircuit({ numQubits, length: 25, seed: random.seed() }).operations];
  const controls = range(numQubits)
    .slice(1, 6)
    .map((qubit) => ({ qubit, value: qubit % 2 }));
  for (const extra of [gate("ry", [0], [0.8], controls), ...range(5).map(() => randomExcitation(random, numQubits))]) {
    operations.splice(operations.length - random.integer(20), 0, extra);
  }
  return operations;
}

/** On the CPU these are simulated among the basis states that they reach. */
function excitations(random, numQubits) {
  const flips = range(numQubits).flatMap((qubit) => (random.integer(2) ? [gate(qubit % 3 ? "x" : "y", [qubit])] : []));
  return [...flips, ...range(25).map(() => randomExcitation(random, numQubits))];
}

/** Most qubits stay |0>, while the Hamiltonian flips them. */
function sparse(random, numQubits) {
  return [gate("rx", [numQubits - 1], [0.4]), gate("ry", [0], [1.1]), randomExcitation(random, numQubits)];
}

/** Whole layers about one axis, whose derivatives are read several at a time. */
function layers(random, numQubits) {
  return ["ry", "rx", "rz", "ry"].flatMap((name) => [
    ...range(numQubits).map((qubit) => gate(name, [qubit], [random.normal()])),
    ...range(numQubits - 1).map((qubit) => gate("x", [qubit + 1], [], [{ qubit, value: 1 }])),
  ]);
}

async function checkAnsatz(circuit, random, name) {
  const { ansatz, numParameters } = everyAngleVaried(circuit);
  const hamiltonian = randomHamiltonian(random, circuit.numQubits);
  const energy = (x) => referenceEnergy(ansatz(x), hamiltonian);
  const [point, direction] = range(2).map(() => range(numParameters).map(() => random.uniform() - 0.5));
  const [expected, slope] = [energy(point), slopeAlong(energy, point, direction)];
  for (const [precision, tolerance] of Object.entries({ double: 1e-9, single: 1e-4 })) {
    const options = { gradient: "adjoint", backend: { name, precision } };
    const { expectation, gradient } = await observeGradient(ansatz, hamiltonian, point, options);
    expect(Math.abs(expectation - expected)).toBeLessThan(tolerance);
    expect(Math.abs(dot(gradient, direction) - slope)).toBeLessThan(tolerance);
  }
}

/** One differentiator serves circuits of every kind in turn, so nothing that it keeps may go stale. */
function checkReuse(circuits, random, name) {
  const { numQubits } = circuits[0];
  const hamiltonian = randomHamiltonian(random, numQubits);
  const differentiator = backends.get(name).createDifferentiator(toObservable(hamiltonian), 0);
  const { words, terms } = toObservable(randomHamiltonian(random, numQubits));
  for (const circuit of circuits) {
    const expected = referenceEnergy(circuit, hamiltonian);
    expect(differentiator.differentiate(circuit, []).expectation).toBeCloseTo(expected, 10);

    const term = 1 + random.integer(terms.length - 1);
    const { factors } = terms[term];
    const rotation = {
      kind: "exp-pauli",
      word: factors.map(({ label }) => label[0]).join(""),
      targets: factors.map(({ mode }) => mode),
      controls: [],
    };
    const after = (angle) =>
      referenceEnergy({ numQubits, operations: [...circuit.operations, { ...rotation, angle }] }, hamiltonian);
    const { expectation, derivatives } = differentiator.slopes(circuit, words);
    expect(expectation).toBeCloseTo(expected, 10);
    expect(derivatives[term]).toBeCloseTo(after(Math.PI / 4) - after(-Math.PI / 4), 10);
  }
  differentiator.dispose();
}

/** Compares the adjoint method with differences of the naive reference's energies. */
export async function checkGradients(numQubits, seed, backend = "statevector") {
  const random = new Random(seed);
  const circuits = [mixed, excitations, sparse, layers, excitations].map((family) => ({
    numQubits,
    operations: family(random, numQubits),
  }));
  for (const circuit of circuits.slice(0, -1)) await checkAnsatz(circuit, random, backend);
  checkReuse(circuits, random, backend);
}
