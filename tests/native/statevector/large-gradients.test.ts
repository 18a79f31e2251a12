import { backends, kernel, observe } from "ketwork";
import { observeGradient, uccsdAnsatz } from "ketwork/solvers";
import { expect, test } from "vitest";
import { dot, Random } from "../../../core/math/index.js";
import { toObservable } from "../../../core/operators/observable.js";
import { nativeInfo, setThreadCount } from "../../../native/addon.js";
import {
  everyAngleVaried,
  randomExcitation,
  randomHamiltonian,
  range,
  slopeAlong,
} from "../../support/random-ansatz.js";
import { randomAmplitudes, randomReversible } from "../../support/random-circuits.js";
import { gate } from "../../support/reference-backend.js";

const QUBITS = 16;

const layers = kernel((k, x) => {
  const q = k.qubits(QUBITS);
  for (const layer of range(2)) {
    for (const n of q) k.u(x[n], x[(n + layer + 1) % QUBITS], 0.3 * x[0], n);
    for (const n of q) k.rxx(x[n] + layer, n, (n + 5) % QUBITS);
    for (const n of q) k.crz(x[n], n, (n + 1) % QUBITS);
    k.excitation(x[3], [15, 7, 2], "1Z0");
  }
});
const coupledCluster = uccsdAnsatz(QUBITS, 6);

// At this size there are tiles, slices and threads. `observe` shares no code with the way back.
test.each([
  ["layers", layers, QUBITS],
  ["UCCSD", coupledCluster, coupledCluster.numParameters],
])("the adjoint gradient of %s is the slope of observe, on any number of threads", async (_, ansatz, count) => {
  const random = new Random(count);
  const hamiltonian = randomHamiltonian(random, QUBITS);
  const [point, direction] = range(2).map(() => range(count).map(() => random.uniform() - 0.5));
  const energy = (x) => observe(ansatz(x), hamiltonian).expectation;
  const found = await observeGradient(ansatz, hamiltonian, point);
  expect(found.expectation).toBeCloseTo(energy(point), 11);
  expect(dot(found.gradient, direction)).toBeCloseTo(slopeAlong(energy, point, direction), 8);

  const { threads } = nativeInfo();
  setThreadCount(threads === 1 ? 3 : 1);
  const again = await observeGradient(ansatz, hamiltonian, point);
  setThreadCount(threads);
  expect(again.gradient).toEqual(found.gradient);
});

/** Layers of gates of every kind between neighbours. With `prepared`, that qubit starts from given amplitudes. */
function shallowRow(random, numQubits, prepared) {
  const operations = [];
  if (prepared) operations.push({ kind: "initialize", amplitudes: randomAmplitudes(random, 1), targets: [prepared] });
  for (const layer of range(4)) {
    for (const qubit of range(numQubits)) operations.push(gate(layer % 2 ? "rx" : "ry", [qubit], [random.normal()]));
    for (let first = layer % 2; first + 1 < numQubits; first += 2) {
      const pair = (random.integer(4) ? randomReversible : randomExcitation)(random, 2);
      const controls = pair.controls.map(({ qubit, value }) => ({ qubit: first + qubit, value }));
      operations.push({ ...pair, controls, targets: pair.targets.map((qubit) => first + qubit) });
    }
  }
  return { numQubits, operations };
}

// From 16 qubits on, the way back returns the end of such a row to |0> early, and from 19 on it does so twice.
test.each([
  [15, undefined],
  [16, undefined],
  [17, 16],
  [18, 14],
  [19, undefined],
])("the adjoint gradient of a shallow row of %i qubits is the slope of observe", async (numQubits, prepared) => {
  const random = new Random(numQubits);
  const hamiltonian = randomHamiltonian(random, numQubits);
  const { ansatz, numParameters } = everyAngleVaried(shallowRow(random, numQubits, prepared));
  const [point, direction] = range(2).map(() => range(numParameters).map(() => random.uniform() - 0.5));
  const slope = slopeAlong((x) => observe(ansatz(x), hamiltonian).expectation, point, direction);
  for (const [precision, digits] of Object.entries({ double: 8, single: 4 })) {
    const backend = { name: "statevector", precision };
    const { gradient } = await observeGradient(ansatz, hamiltonian, point, { backend, gradient: "adjoint" });
    expect(dot(gradient, direction)).toBeCloseTo(slope, digits);
  }
});

test("a differentiator's states keep nothing from a circuit whose qubits it returned to |0>", () => {
  const random = new Random(5);
  const hamiltonian = toObservable(randomHamiltonian(random, 17));
  const create = () => backends.get("statevector").createDifferentiator(hamiltonian, 0);
  const reused = create();
  const onFewQubits = { numQubits: 17, operations: shallowRow(random, 12).operations };
  for (const row of [shallowRow(random, 17), shallowRow(random, 17), onFewQubits]) {
    const varied = range(row.operations.length).filter((index) => row.operations[index].name === "ry");
    const fresh = create();
    expect(reused.differentiate(row, varied)).toEqual(fresh.differentiate(row, varied));
    fresh.dispose();
  }
  reused.dispose();
});
