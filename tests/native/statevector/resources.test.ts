import { Circuit, kernel, sample, sampleAsync } from "ketwork";
import { describe, expect, it } from "vitest";
import { cpuEngine } from "../../../native/statevector/engine.js";
import { runModule } from "../../support/cli.js";
import { failure } from "../../support/failure.js";
import { isSanitized } from "../../support/sanitized.js";
import { families } from "./circuit-families.js";

const MIB = 2 ** 20;

const PRELUDE = `
  import { kernel, observe, observeAsync, op, sample } from "ketwork";
  const layers = kernel((k, n, depth, isFeedback) => {
    const q = k.qubits(n);
    for (let layer = 0; layer < depth; layer++) {
      for (const qubit of q) k.u(1 + layer, qubit, 0.3, qubit);
      for (const qubit of q.slice(1)) k.cz(qubit - 1, qubit);
      if (isFeedback && layer === 0) k.reset(q[0], q[n - 1]);
    }
  });`;

function printedBy(source, options) {
  const { status, stdout, stderr } = runModule(PRELUDE + source, options);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return JSON.parse(stdout);
}

describe("the engine's memory", () => {
  it.skipIf(isSanitized)("peaks under 1.1 times the state and 150 MB, with sampling and feedback", () => {
    const peak = printedBy(`
      observe(layers(24, 2), op\`X0 Y23 + Z5\`);
      sample(layers(24, 2), { shots: 1e5 });
      sample(layers(24, 2, true));
      console.log(process.resourceUsage().maxRSS * 1024);`);
    expect(peak).toBeGreaterThan(256 * MIB);
    expect(peak).toBeLessThan(1.1 * 256 * MIB + 150e6);
  });

  it.skipIf(isSanitized)("is freed as a synchronous loop goes", () => {
    // V8's own heap rises and falls by more than a leak would show, so it is kept small and left out.
    const env = { NODE_OPTIONS: "--max-semi-space-size=1" };
    const source = `
      const outsideHeap = ({ rss, heapTotal } = process.memoryUsage()) => rss - heapTotal;
      const loop = (calls, n) => { for (let call = 0; call < calls; call++) observe(layers(n, 1), op\`Z0\`); };
      loop(20000, 2);
      const before = outsideHeap();
      loop(1000, 16);
      loop(100000, 2);
      console.log(outsideHeap() - before);`;
    expect(printedBy(source, { env })).toBeLessThan(32 * MIB);
  });

  it.skipIf(isSanitized)("sets off the collector when results that hold it are dropped", () => {
    const peak = printedBy(`
      const { getStateAsync } = await import("ketwork");
      for (let call = 0; call < 40; call++) await getStateAsync(layers(22, 1));
      console.log(process.resourceUsage().maxRSS * 1024);`);
    expect(peak).toBeGreaterThan(64 * MIB);
    expect(peak).toBeLessThan(10 * 64 * MIB);
  });

  it.skipIf(isSanitized)("is not taken for the parts of a state that stay zero", () => {
    const peak = printedBy(`
      const ghz = kernel((k) => {
        const q = k.qubits(26);
        k.h(q[25]);
        for (const qubit of q.slice(0, 25)) k.cx(q[25], qubit);
      });
      sample(ghz(), { backend: "statevector" });
      console.log(process.resourceUsage().maxRSS * 1024);`);
    expect(peak).toBeLessThan(256 * MIB);
  });

  it("is refused at once, with the size needed", () => {
    const wide = kernel((k) => k.t(k.qubits(50)));
    expect(() => sample(wide(), { backend: "statevector" })).toThrow(failure("OUT_OF_MEMORY", /16 PiB/));
    expect(() => cpuEngine().createState(40, true)).toThrow(failure("OUT_OF_MEMORY", /40 qubits needs 8 TiB/));
  });
});

describe("the engine's jobs", () => {
  it("report progress while the event loop turns, and stop when aborted", async () => {
    const brick = families.brickwork(23, 1);
    const long = new Circuit({ ...brick, operations: Array(500).fill(brick.operations).flat() });
    const controller = new AbortController();
    const onProgress = (fraction) => fraction > 0 && controller.abort(fraction);
    await expect(sampleAsync(long, { signal: controller.signal, onProgress })).rejects.toEqual(failure("ABORTED"));
    expect(controller.signal.reason).toBeLessThan(0.5);
  });

  it.each(["await observeAsync(layers(22, 2000), op`Z0`)", "for (;;) observe(layers(20, 20), op`Z0`)"])(
    "leave the parent alive when their worker is terminated in %s",
    (job) => {
      const worker = `${PRELUDE}
        import { parentPort } from "node:worker_threads";
        observe(layers(15, 1), op\`Z0\`);
        parentPort.postMessage("ready");
        ${job};`;
      const expectation = printedBy(`
        import { once } from "node:events";
        import { setTimeout } from "node:timers/promises";
        import { Worker } from "node:worker_threads";
        for (let round = 0; round < 2; round++) {
          const worker = new Worker(${JSON.stringify(worker)}, { eval: true });
          await once(worker, "message");
          await setTimeout(300);
          await worker.terminate();
        }
        console.log(observe(layers(16, 1), op\`Z0\`).expectation);`);
      expect(expectation).toBeCloseTo(Math.cos(1), 12);
    },
  );
});

describe("the engine's binding", () => {
  const engine = cpuEngine();

  it("refuses a state that is disposed of, busy or of another kind", async () => {
    const state = engine.createState(22, false);
    const words = { offsets: Uint32Array.of(0, 0), qubits: new Uint32Array(), letters: new Uint8Array() };
    const hadamards = Array.from({ length: 22 }, (_, qubit) => [0, 0, 1, qubit, 1, 0, 1, 0, 1, 0, -1, 0]);
    const job = engine.applyAsync(state, Float64Array.from(hadamards.flat()));
    expect(() => engine.read(state, 0, 1)).toThrow(failure("BUSY"));
    engine.disposeState(state);
    engine.disposeState(state);
    await job.promise;
    expect(() => engine.read(state, 0, 1)).toThrow(failure("DISPOSED"));
    for (const stranger of [engine.createObservable(words), {}, 1, undefined]) {
      expect(() => engine.read(stranger, 0, 1)).toThrow(failure("INVALID_ARGUMENT", /native object/));
    }
  });

  it("refuses a busy batch as the second operand too", async () => {
    const { batches } = engine;
    const [idle, busy] = [batches.create(22, true, 1), batches.create(22, true, 1)];
    const hadamards = Array.from({ length: 22 }, (_, qubit) => [0, 0, 1, qubit, 1, 0, 1, 0, 1, 0, -1, 0]);
    const job = batches.applyAsync(busy, Float64Array.from(hadamards.flat()));
    expect(() => batches.innerProducts(idle, busy)).toThrow(failure("BUSY"));
    await job.promise;
    expect([...batches.innerProducts(idle, idle)]).toEqual([1, 0]);
  });

  it("gives a result or a KetworkError for corrupted code", () => {
    const valid = [
      2, 0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 1, 0, 0, 0, 1, 0, 1, 2, 3, 0.5, 3, 0, 1, 0, 0, 6, 5, 2, 1, -2, 5, 2, 4, 1, 0, 0,
      0,
    ];
    const outcomes = new Set();
    for (const place of valid.keys()) {
      for (const value of [-1, -5, 0, 1, 2, 3, 0.5, 64, 2 ** 32, 1e300, Number.NaN, valid[place]]) {
        try {
          engine.runProgram(engine.createState(3, false), Float64Array.from(valid.with(place, value)), 5, 0);
          outcomes.add("result");
        } catch (error) {
          outcomes.add(error.name);
        }
      }
    }
    expect([...outcomes].sort()).toEqual(["KetworkError", "result"]);
  });
});
