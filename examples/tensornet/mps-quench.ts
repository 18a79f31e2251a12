// A spin chain of 60 qubits, far too many for a state vector, as a domain wall melts. A larger bond shows convergence.
import { kernel, observe, op } from "ketwork";

const quench = kernel((k, numQubits: number, steps: number) => {
  const q = k.qubits(numQubits);
  for (const qubit of q.slice(0, numQubits / 2)) k.x(qubit);
  for (let layer = 0; layer < 2 * steps; layer++) {
    for (let left = layer % 2; left + 1 < numQubits; left += 2) {
      k.rxx(0.4, q[left], q[left + 1]);
      k.ryy(0.4, q[left], q[left + 1]);
    }
  }
});

for (const maxBond of [2, 8, 32]) {
  const { expectation, discardedWeight } = observe(quench(60, 12), op`Z33`, { backend: { name: "mps", maxBond } });
  console.log(`bond ${maxBond}: <Z33> = ${expectation.toFixed(6)}, discarded ${discardedWeight?.toExponential(1)}`);
}
