// What a sliced state costs besides time: a rank's peak memory, which needs Open MPI, and the bytes that ranks send.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isDiagonalMatrix } from "../core/circuits/gates.js";
import { type GateOperation, gates, parseQasm } from "../core/circuits/index.js";
import { encodeGates } from "../native/statevector/encode.js";
import { cpuEngine } from "../native/statevector/engine.js";
import { runOnRanks } from "./frame/ranks.js";
import { fourierCircuit, qaoaCircuit, randomCircuit } from "./inputs/circuits.js";

const AMPLITUDE_BYTES = 16;
const ALLOWANCE_BYTES = 150e6;
const REPORT_PEAK = 'process.on("exit", () => fs.writeSync(2, " peak " + process.resourceUsage().maxRSS + " "))';

const printRow = (...cells: (string | number)[]): void => console.log(`| ${cells.join(" | ")} |`);

function printHeader(...names: string[]): void {
  printRow(...names);
  printRow(...names.map(() => "---"));
}

function printPeakMemory(path: string, numQubits: number, ranks: number, bufferBits: number): void {
  const options = ["--option", "device=cpu", "--option", `dataTransferBufferBits=${bufferBits}`];
  const nodeFlags = ["--import", `data:text/javascript,import fs from "node:fs"; ${REPORT_PEAK}`];
  const { stderr } = runOnRanks([path, "--backend", "distributed", ...options], { ranks, threads: 1, nodeFlags });
  const peaks = Array.from(stderr.matchAll(/peak (\d+)/g), ([, kibibytes]) => 1024 * Number(kibibytes));
  const [slice, buffer, peak] = [(AMPLITUDE_BYTES * 2 ** numQubits) / ranks, 2 ** bufferBits, Math.max(...peaks)];
  if (peaks.length !== ranks || peak > slice + buffer + ALLOWANCE_BYTES) process.exitCode = 1;
  printRow(ranks, ...[slice, buffer, peak, peak - slice - buffer].map((bytes) => `${(bytes / 1e6).toFixed(0)} MB`));
}

const isDiagonal = ({ name, angles }: GateOperation): boolean => isDiagonalMatrix(gates[name].matrix(angles));

/** The naive count keeps the highest qubits global, and sends half of the state for each gate that mixes one. */
function printTraffic(name: string, qasm: string, rankBits: number): void {
  const { numQubits, operations } = parseQasm(qasm);
  const all = operations.filter((operation) => operation.kind === "gate");
  const plan = cpuEngine().sliced.planExchanges(encodeGates(all), numQubits, Array(rankBits).fill(0));
  const moved = plan.reduce((sum, amplitudes, at) => (at % 2 === 0 ? sum + amplitudes : sum), 0);
  const global = all.filter((gate) => !isDiagonal(gate) && Math.max(...gate.targets) >= numQubits - rankBits);
  const naive = (global.length * 2 ** numQubits) / 2;
  const size = (amplitudes: number): string => `${((AMPLITUDE_BYTES * amplitudes) / 2 ** 40).toPrecision(3)} TiB`;
  printRow(name, all.length, plan.length / 2, size(moved), global.length, size(naive));
}

printHeader("circuit", "gates", "exchanges", "sent", "global gates", "sent with a swap for each");
printTraffic("random, 5 x 8 grid, depth 40", randomCircuit(5, 8, 40), 8);
printTraffic("QFT", fourierCircuit(40), 8);
printTraffic("QAOA, 6 rounds", qaoaCircuit(40, 6), 8);

const folder = mkdtempSync(join(tmpdir(), "ketwork-bench-"));
try {
  const path = join(folder, "circuit.qasm");
  writeFileSync(path, randomCircuit(5, 5, 16));
  console.log();
  printHeader("ranks", "slice", "buffer", "largest peak", "the rest");
  printPeakMemory(path, 25, 2, 21);
  printPeakMemory(path, 25, 2, 26);
  printPeakMemory(path, 25, 4, 21);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
