// Counts the CUDA engine's passes over memory for each benchmark circuit. It only plans, so it needs no GPU.
import { createRequire } from "node:module";
import { parseQasm, type StateOperation } from "../core/circuits/index.js";
import { encodeGates } from "../native/statevector/encode.js";
import { fourierCircuit, ghzCircuit, qaoaCircuit, randomCircuit } from "./inputs/circuits.js";

const { emulator } = createRequire(import.meta.url)("../build/tests/ketwork_cuda_emulated.node") as {
  emulator: { planPasses(code: Float64Array, numQubits: number, isSingle: boolean): Float64Array };
};

const circuits = {
  "random, 20 qubits, depth 40": randomCircuit(4, 5, 40),
  "random, 24 qubits, depth 20": randomCircuit(4, 6, 20),
  "QFT, 25 qubits": fourierCircuit(25),
  "QAOA, 24 qubits, 6 rounds": qaoaCircuit(24, 6),
  "GHZ, 25 qubits": ghzCircuit(25),
};

console.log("| circuit | gates | launches, single | full passes, single | launches, double | full passes, double |");
console.log("|---|---|---|---|---|---|");
for (const [name, qasm] of Object.entries(circuits)) {
  const { numQubits, operations } = parseQasm(qasm);
  const gates = operations.filter(({ kind }) => kind !== "measure" && kind !== "barrier") as StateOperation[];
  const counts = [true, false].flatMap((isSingle) => {
    const shares = emulator.planPasses(encodeGates(gates), numQubits, isSingle);
    return [shares.length, shares.reduce((sum, share) => sum + share, 0).toFixed(1)];
  });
  console.log(`| ${[name, gates.length, ...counts].join(" | ")} |`);
}
