import { channels, getState, kernel, NoiseModel, observe, op, parseQasm, run, sample } from "ketwork";
import { adaptVqe, getOperatorPool, hartreeFock, observeGradient } from "ketwork/solvers";
import { BatchedStateVector, StateVector } from "ketwork/statevector";
import { toCircuit } from "../../../core/circuits/kernels/kernel.js";
import { encodeGates } from "../../../native/statevector/encode.js";

const flip = [0, 1, 1, 0];
const hamiltonian = op`0.5 X0 X1 + Z2 - 0.3 Y0 Z1 Y2 + Z3`;

const layer = kernel((k, angle) => {
  const q = k.qubits(4);
  k.h(q[0]);
  k.ry(angle, q[1]);
  k.cx(q[0], q[2]);
  k.t(q[2]);
  k.swap(q[1], q[3]);
  k.expPauli(angle, [q[2], q[0]], "XY");
});

const coin = kernel((k) => {
  const first = k.qubit();
  k.h(first);
  if (k.measure(first)) k.x(k.qubit());
});

const feedback = parseQasm(`OPENQASM 3; include "stdgates.inc"; qubit[3] q; bit[3] c;
  h q; c[0] = measure q[0]; if (c == 1) { ccx q[0], q[1], q[2]; } else { reset q[1]; } cx q[1], q[2]; c = measure q;`);

function circuits(backend) {
  const noise = new NoiseModel();
  noise.add("cx", channels.depolarizing2(0.1));
  noise.add("h", channels.amplitudeDamping(0.2));
  sample(feedback, { backend, noise, shots: 20, seed: 1 });
}

function states(backend) {
  using state = getState(layer(0.3), { backend });
  state.amplitude("0100");
  state.amplitudes();
}

function direct(engine) {
  engine.memory(0);
  const state = engine.createState(3, true, 0);
  engine.sample(state, [2, 0], 10, 1);
  engine.readAt(state, Float64Array.of(1, 7));
  engine.disposeObservable(
    engine.createObservable({ offsets: Uint32Array.of(0, 1), qubits: Uint32Array.of(1), letters: Uint8Array.of(2) }),
  );
}

function vectors(device) {
  using state = new StateVector(4, { device }).initialize("w");
  state.applyMatrix([1, -1], [1], { type: "diagonal", controls: [0] });
  state.applyPermutation([1, 2, 3, 0], [0, 2], { controls: [1] });
  using twin = state.clone();
  state.innerProduct(twin);
  state.createSampler().sample([0, 3], { shots: 3, seed: 1 });
  state.borrow(() => {});
  state.setAmplitudes([0.5, 0.5], { start: 1 });
  state.amplitudes({ ordering: [2, 0, 1], mask: { qubits: [3], value: 1 } });
}

function batches(device) {
  using batch = new BatchedStateVector(3, 2, { device, precision: "single" }).initialize("uniform");
  batch.applyMatrices([flip, [1, 0, 0, -1]], [1]);
  batch.probabilities([0], { mask: { qubits: [1], value: 1 } });
  batch.parityProbabilities([0, 2]);
  batch.expectations([flip], [2]);
  batch.pauliExpectations(["X0 Z2"]);
  batch.collapse([0], 1);
  batch.measure([1, 2], { seed: 1 });
}

function slices(engine, device) {
  using state = new StateVector(3, { comm: "self", device });
  state.setRankSlice(state.rankSlice());
  const deviceIds = device === "cuda" ? [0, 1] : undefined;
  const backend = { name: "distributed", device, deviceIds, initialSlice: [1, ...Array(15).fill(0)] };
  using live = getState(layer(0.3), { backend });
  live.rankSlice();
  live.overlap(live);
  live.reducedDensityMatrix([2, 0]);
  engine.sliced.createCourier();
  engine.sliced.planExchanges(encodeGates(toCircuit(layer(0.3)).operations), 4, [0, 1]);
}

export function statevectorScenarios(engine, device) {
  const backend = device === "cuda" ? "cuda" : "statevector";
  return [
    () => circuits(backend),
    () => states(backend),
    () => direct(engine),
    () => vectors(device),
    () => batches(device),
    () => slices(engine, device),
    () => run(coin(), { backend, shots: 10, seed: 1 }),
    () => observe(layer(0.3), hamiltonian, { backend }),
    () => observeGradient((x) => layer(x[0]), hamiltonian, [0.3], { backend, gradient: "adjoint" }),
    () => {
      const pool = getOperatorPool("uccsd", { numQubits: 4, numElectrons: 2 });
      return adaptVqe(hartreeFock(4, 2), hamiltonian, pool, { backend, maxIterations: 1 });
    },
  ];
}
