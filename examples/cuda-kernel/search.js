import { kernel } from "ketwork";
import { StateVector } from "ketwork/statevector";

const spread = kernel((k, numQubits) => {
  for (const qubit of k.qubits(numQubits)) k.h(qubit);
});

/** Grover's search for the square roots of 4 modulo 1007 below 1024, with an oracle that `addon` applies in place. */
export function findRoots(addon, options) {
  const state = new StateVector(10, options);
  try {
    const qubits = [...Array(10).keys()];
    const negateZero = Array.from({ length: 1024 }, (_, index) => (index === 0 ? -1 : 1));
    state.applyCircuit(spread(10));
    for (let round = 0; round < 11; round++) {
      state.borrow((loan) => addon.markSquareRoots(loan, 4, 1007));
      state.applyCircuit(spread(10)).applyMatrix(negateZero, qubits, { type: "diagonal" }).applyCircuit(spread(10));
    }
    const likely = [...state.probabilities().entries()].filter(([, probability]) => probability > 0.1);
    return { device: state.device, roots: likely.map(([index]) => index) };
  } finally {
    state.dispose();
  }
}
