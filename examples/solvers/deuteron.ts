// The ansatz and the Hamiltonian that the VQE examples share.
import { kernel, op } from "ketwork";

export const ansatz = kernel((k, [theta]: number[]) => {
  const q = k.qubits(2);
  k.x(q[0]);
  k.ry(theta, q[1]);
  k.cx(q[1], q[0]);
});

export const hamiltonian = op`5.907 - 2.1433 X0 X1 - 2.1433 Y0 Y1 + 0.21829 Z0 - 6.125 Z1`;
