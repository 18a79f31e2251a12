// What `ketwork doctor --gpu` does.

import { backends, kernel, observe, type Program } from "../core/circuits/index.js";
import { type JobControl, messageOf, throwIfAborted } from "../core/extension/index.js";
import type { Precision } from "../core/math/index.js";
import { parseOperator } from "../core/operators/index.js";
import { decoders } from "../core/qec/index.js";
import { backendConformance, type ConformanceCheck, decoderConformance } from "../core/testing/index.js";

export interface KitResult {
  readonly name: string;
  readonly passed: number;
  readonly failures: readonly { readonly check: string; readonly message: string }[];
}

export interface BenchmarkResult {
  readonly qubits: number;
  readonly precision: Precision;
  readonly gpuSeconds: number;
  readonly cpuSeconds: number;
  /** Whether the two gave the same expectation. */
  readonly agrees: boolean;
}

export interface GpuTrial {
  readonly kits: readonly KitResult[];
  readonly benchmarks: readonly BenchmarkResult[];
}

const PRECISIONS = ["double", "single"] as const;
const TOLERANCES = { double: 1e-10, single: 1e-5 };
const LAYERS = 20;

function gpuKits(): [name: string, checks: ConformanceCheck[]][] {
  const gpuDecoders = decoders
    .getRegistered()
    .filter((name) => decoders.describe(name).devices.includes("cuda"))
    .map((name) => ({ name, device: "cuda" }));
  return [
    ...PRECISIONS.map((precision): [string, ConformanceCheck[]] => [
      `cuda, ${precision}`,
      backendConformance({ name: "cuda", precision }, { tolerance: TOLERANCES[precision] }),
    ]),
    ...gpuDecoders.map((decoder): [string, ConformanceCheck[]] => [decoder.name, decoderConformance(decoder)]),
  ];
}

async function runKit(name: string, checks: readonly ConformanceCheck[], { signal }: JobControl): Promise<KitResult> {
  const failures: { check: string; message: string }[] = [];
  for (const check of checks) {
    // The event loop has to turn for an abort to arrive.
    await new Promise(setImmediate);
    throwIfAborted(signal);
    await check.run().catch((error: unknown) => failures.push({ check: check.name, message: messageOf(error) }));
  }
  return { name, passed: checks.length - failures.length, failures };
}

const brickwork = kernel((k, numQubits: number) => {
  const q = k.qubits(numQubits);
  for (let layer = 0; layer < LAYERS; layer++) {
    for (let n = 0; n < numQubits; n++) k.ry(0.4 * Math.sin(1 + n + 7 * layer), q[n]);
    for (let n = 0; n < numQubits; n++) k.rz(Math.cos(3 * n + layer), q[n]);
    for (let n = layer % 2; n + 1 < numQubits; n += 2) k.cz(q[n], q[n + 1]);
  }
});

/** The faster of two runs, since the first also loads code. */
function time(
  program: Program,
  name: "cuda" | "statevector",
  precision: Precision,
): { seconds: number; expectation: number } {
  const observable = parseOperator("Z0 + 0.5 X0 Y1");
  const run = () => {
    const start = performance.now();
    const { expectation } = observe(program, observable, { backend: { name, precision } });
    return { seconds: (performance.now() - start) / 1000, expectation };
  };
  const [first, second] = [run(), run()];
  return first.seconds < second.seconds ? first : second;
}

function benchmark(qubits: number, precision: Precision): BenchmarkResult {
  const [gpu, cpu] = (["cuda", "statevector"] as const).map((name) => time(brickwork(qubits), name, precision));
  const agrees = Math.abs(gpu.expectation - cpu.expectation) <= 20 * TOLERANCES[precision];
  return { qubits, precision, gpuSeconds: gpu.seconds, cpuSeconds: cpu.seconds, agrees };
}

/** Runs the conformance kits on the first GPU, and times it beside the CPU. Throws `UNAVAILABLE` if there is none. */
export async function tryGpu(qubits: number, control: JobControl): Promise<GpuTrial> {
  backends.resolve("cuda").release();
  const all = gpuKits();
  const kits: KitResult[] = [];
  for (const [name, checks] of all) {
    kits.push(await runKit(name, checks, control));
    control.onProgress?.(kits.length / (all.length + 1));
  }
  return { kits, benchmarks: PRECISIONS.map((precision) => benchmark(qubits, precision)) };
}
