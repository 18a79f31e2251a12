import { kernel, observe } from "ketwork";
import { observeGradient, uccsdAnsatz } from "ketwork/solvers";
import { expect, test } from "vitest";
import { dot, Random } from "../../../core/math/index.js";
import { nativeInfo, setThreadCount } from "../../../native/addon.js";
import { randomHamiltonian, range, slopeAlong } from "../../support/random-ansatz.js";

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
