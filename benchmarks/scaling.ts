// Times each reader, and what follows it, on an input and on one ten times as large. It fails if any grows too fast.

import { parseBasis, parseFcidump, parseXyz } from "../registry/entries/chemistry.js";
import { kernel, parseOperator, parseQasm, runAsync, sample, toQasm } from "../registry/entries/index.js";
import {
  createSampler,
  demFromCircuit,
  getDecoder,
  parseBinaryMatrix,
  parseDem,
  parseStim,
  readShots,
  type ShotFormat,
} from "../registry/entries/qec.js";

/** Linear cost gives 10, and more once the data leaves the cache; quadratic cost gives 100. */
const WORST_RATIO = 30;
const RUNS = 3;

type Write = (n: number) => string;

const listed = (count: number, write: Write): string => Array.from({ length: count }, (_, n) => write(n)).join("");

/** Makes the input for a size, and returns the work that is timed. */
type Job = (size: number) => () => unknown;

function reading(use: (text: string) => unknown, head: Write, item: Write): Job {
  return (size) => {
    const text = head(size) + listed(size, item);
    return () => use(text);
  };
}

const shotsIn = (format: ShotFormat) => async (text: string) => {
  for await (const _ of readShots(Buffer.from(text), { format, width: 8 }));
};

const coins = kernel((k, count: number) => {
  const q = k.qubit();
  for (let n = 0; n < count; n++) {
    k.h(q);
    k.measure(q);
  }
});

const none: Write = () => "";
const register: Write = () => "qubit[4] q; bit[4] c;\n";
const gate: Write = (n) => `rx(0.1) q[${n % 4}]; cx q[${n % 3}], q[3];\n`;
const feedback: Write = (n) => `h q[0]; c[0] = measure q[0]; if (c[0]) x q[${n % 4}];\n`;
const round: Write = () => "X_ERROR(0.1) 0 1\nCX 0 1\nMR 1\nDETECTOR rec[-1]\nR 0\n";
const edge: Write = (n) => `error(0.1) D${n} D${n + 1}\n`;
const market: Write = (size) => `%%MatrixMarket matrix coordinate pattern general\n${size} ${size} ${size}\n`;
const simulate = (text: string) => sample(parseQasm(text), { shots: 1 });

const jobs: Record<string, readonly [size: number, job: Job]> = {
  "OpenQASM gates, read and run": [5000, reading(simulate, register, gate)],
  "OpenQASM gates, read and written": [5000, reading((text) => toQasm(parseQasm(text)), register, gate)],
  "OpenQASM feedback, read and run": [2000, reading(simulate, register, feedback)],
  "OpenQASM definitions": [5000, reading(parseQasm, register, (n) => `gate g${n} a { h a; } g${n} q[0];\n`)],
  "OpenQASM registers": [5000, reading(parseQasm, none, (n) => `qubit q${n}; bit c${n} = measure q${n};\n`)],
  "`k.measure` under `runAsync`": [2000, (size) => () => runAsync(coins(size), { shots: 1 })],
  "operator, a sum": [10_000, reading(parseOperator, none, (n) => `+ 0.5 X${n} Z${n + 1}`)],
  "operator, a falling product": [10_000, reading(parseOperator, none, (n) => `Z${1e6 - n} `)],
  "Stim circuit, sampled": [5000, reading((text) => createSampler(parseStim(text)).sample(1), none, round)],
  "Stim circuit, analysed": [5000, reading((text) => demFromCircuit(parseStim(text)), none, round)],
  "Stim loops on one line": [10_000, reading(parseStim, none, () => "REPEAT 2 { } ")],
  "error model, to `matching`": [10_000, reading((text) => getDecoder("matching", parseDem(text)), none, edge)],
  "error model, to `qldpc`": [10_000, reading((text) => getDecoder("qldpc", parseDem(text)), none, edge)],
  "error model's loops on one line": [10_000, reading(parseDem, none, () => "repeat 2 { } ")],
  "`01` shots": [50_000, reading(shotsIn("01"), none, () => "01000010\n")],
  "`dets` shots": [20_000, reading(shotsIn("dets"), none, () => "shot D1 D6\n")],
  "matrix in rows": [5000, reading(parseBinaryMatrix, none, () => "1 0 0 1 0 1 1 0\n")],
  "Matrix Market": [10_000, reading(parseBinaryMatrix, market, (n) => `${n + 1} ${(n >> 1) + 1}\n`)],
  XYZ: [10_000, reading(parseXyz, none, (n) => `H 0 0 ${n}\n`)],
  FCIDUMP: [
    10_000,
    reading(
      parseFcidump,
      () => "&FCI NORB=9,NELEC=2 /\n",
      (n) => `0.5 ${(n % 9) + 1} 1 0 0\n`,
    ),
  ],
  "basis set": [5000, reading(parseBasis, none, () => "H S\n1.5 0.3\n0.5 0.7\n")],
};

async function medianSeconds(work: () => unknown): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < RUNS; run++) {
    const start = performance.now();
    await work();
    times.push((performance.now() - start) / 1000);
  }
  return times.sort((a, b) => a - b)[RUNS >> 1];
}

console.log("| input | items | seconds | with ten times the items | ratio |\n|---|---|---|---|---|");
for (const [name, [size, job]] of Object.entries(jobs)) {
  // The large one goes first, so that both run on compiled code.
  const large = await medianSeconds(job(10 * size));
  const small = await medianSeconds(job(size));
  console.log(
    `| ${[name, size, small.toPrecision(2), large.toPrecision(2), (large / small).toFixed(1)].join(" | ")} |`,
  );
  if (large / small > WORST_RATIO) process.exitCode = 1;
}
