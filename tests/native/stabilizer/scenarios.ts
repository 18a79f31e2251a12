import { getState, kernel, observe, op, run } from "ketwork";
import { createSampler, demFromCircuit, parseDem } from "ketwork/qec";
import { nativeStabilizer } from "../../../native/stabilizer/index.js";
import { stim } from "../../support/stabilizer.js";

const backend = "stabilizer";

const circuit = stim(`H 0; CX 0 1; MPP(0.1) X0*X1 Z0*Z1; REPEAT 9 {; DEPOLARIZE2(0.1) 0 1; HERALDED_ERASE(0.1) 2; MR 2
  E(0.1) X1; ELSE_CORRELATED_ERROR(0.1) Z1; CZ rec[-1] 2; SPP Z2*Z3; DETECTOR rec[-1]; }
  OBSERVABLE_INCLUDE(0) rec[-1]`);

const bell = kernel((k, isMeasured) => {
  const q = k.qubits(2);
  k.h(q[0]);
  k.cx(q[0], q[1]);
  if (isMeasured && k.measure(q[0])) k.x(k.qubit());
});

const sampling = (source, options) => () => {
  using sampler = createSampler(source, { seed: 1, ...options });
  sampler.sample(10);
};

export const circuitSampling = (device) => sampling(circuit, { measurements: true, device });

export const stabilizerScenarios = [
  circuitSampling("cpu"),
  sampling(parseDem("error(0.1) D0 D2\nerror(0.3) D1 L0")),
  () => demFromCircuit(circuit, { decompose: true, approximateDisjoint: true }),
  () => getState(bell(false), { backend }).probabilities(),
  () => run(bell(true), { backend, shots: 20, seed: 1 }),
  () => nativeStabilizer().addQubits(nativeStabilizer().createTableau(2), 1),
  () => observe(bell(false), op`X0 X1 + Z1`, { backend }),
];
