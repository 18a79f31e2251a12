import { backends, getState, kernel, observe, observeAsync, op, sample, sampleAsync } from "ketwork";
import { backendConformance } from "ketwork/testing";
import { beforeAll, describe, expect, test } from "vitest";
import { encodeGates } from "../../../native/statevector/encode.js";
import { cpuEngine } from "../../../native/statevector/engine.js";
import { cudaEngine } from "../../../native/statevector/select-engine.js";
import { compareEngines } from "../../../native/statevector/self-check.js";
import { families } from "../../native/statevector/circuit-families.js";
import { ketwork, runModule } from "../../support/cli.js";
import { emulatedAddonPath, useCudaEmulator } from "../../support/cuda-emulator.js";
import { failure } from "../../support/failure.js";

const emulator = useCudaEmulator();
// The self-check then adds nothing to the counts of the tests.
beforeAll(() => void cudaEngine());

/** Qubit 0 is 1 with probability sin²(angle / 2), and the last qubit equals it. */
const pair = kernel((k, numQubits: number, angle: number) => {
  const q = k.qubits(numQubits);
  k.ry(angle, q[0]);
  k.cx(q[0], q[numQubits - 1]);
});

describe.each([
  ["double", 1e-10, "forward"],
  ["single", 1e-5, "reverse"],
])("the kit in %s precision", (precision, tolerance, threadOrder) => {
  for (const { name, run } of backendConformance({ name: "cuda", precision }, { tolerance })) {
    test(name, () => {
      emulator.configure({ threadOrder });
      return run();
    });
  }
});

test("nvidia is the same backend, and a job frees all that it took", () => {
  expect(observe(pair(6, 0.8), op`Z5`, { backend: "nvidia" })).toMatchObject({
    backend: "cuda",
    expectation: expect.closeTo(Math.cos(0.8), 12),
  });
  expect(emulator.usage()).toMatchObject({ allocatedBytes: 0, launches: 2 });
});

test("each planned pass is one launch, also when blocks run side by side", () => {
  emulator.configure({ concurrentBlocks: 4 });
  const { operations } = families.brickwork(15, 1);
  const [gpu, cpu] = ["cuda", "statevector"].map((name) => backends.get(name).createState(15, 0));
  for (const state of [gpu, cpu]) state.apply(operations);
  expect(emulator.usage().launches).toBe(emulator.planPasses(encodeGates(operations), 15, false).length);
  const expected = cpu.amplitudes(0, 2 ** 15);
  expect(gpu.amplitudes(0, 2 ** 15).every((part, n) => Math.abs(part - expected[n]) < 1e-12)).toBe(true);
  gpu.dispose();
});

test.each([1, 300, 16_384, 16_385, 40_000])("%i shots add up, in proportion, and none is impossible", (shots) => {
  const counts = sample(pair(12, 1), { backend: "cuda", shots, seed: shots }).toJSON();
  const ones = counts["100000000001"] ?? 0;
  expect(ones + (counts["000000000000"] ?? 0)).toBe(shots);
  expect(Math.abs(ones / shots - Math.sin(0.5) ** 2)).toBeLessThan(2 / Math.sqrt(shots));
});

test("shots drawn on the device follow a lopsided distribution, whatever the order of threads", () => {
  const lopsided = kernel((k) => {
    for (const [n, qubit] of k.qubits(17).entries()) k.ry(0.1 + 0.07 * n, qubit);
  });
  const shots = 10_000;
  const [counts, again] = ["forward", "reverse"].map((threadOrder) => {
    emulator.configure({ threadOrder });
    return sample(lopsided(), { backend: "cuda", shots, seed: 0 }).toJSON();
  });
  expect(again).toEqual(counts);
  for (let qubit = 0; qubit < 17; qubit++) {
    const ones = Object.entries(counts).reduce((sum, [bits, count]) => sum + Number(bits[qubit]) * count, 0);
    const chance = Math.sin(0.05 + 0.035 * qubit) ** 2;
    expect(Math.abs(ones - shots * chance)).toBeLessThan(4.5 * Math.sqrt(shots * chance * (1 - chance)));
  }
});

describe("mqpu", () => {
  const backend = { name: "cuda", mqpu: true };

  test("gives a QPU for each GPU, and they work side by side", async () => {
    emulator.configure({ deviceCount: 3 });
    expect([backends.get("cuda").numQpus, backends.get("cuda", { mqpu: true }).numQpus]).toEqual([1, 3]);
    const jobs = [0, 1, 2, 0, 1, 2].map((qpuId, n) => observeAsync(pair(17, n), op`Z16`, { backend, qpuId }));
    for (const [n, result] of (await Promise.all(jobs)).entries())
      expect(result.expectation).toBeCloseTo(Math.cos(n), 12);
    expect(emulator.usage().contexts).toEqual([0, 1, 2]);
    expect(() => sample(pair(2, 1), { backend, qpuId: 3 })).toThrow(failure("INVALID_OPTION", /QPUs 0 to 2/));
  });

  test("a job on one GPU makes no context on another", async () => {
    const instance = backends.get("cuda", { mqpu: true });
    emulator.reset();
    const counts = await sampleAsync(pair(9, Math.PI), { backend: instance, qpuId: 1, shots: 5 });
    expect(counts.toJSON()).toEqual({ "100000001": 5 });
    expect(emulator.usage().contexts).toEqual([1]);
  });
});

describe("memory", () => {
  test("a state that does not fit says what it needs", () => {
    emulator.configure({ deviceMemory: 3 * 2 ** 19 });
    expect(() => getState(pair(17, 1), { backend: "cuda" })).toThrow(failure("OUT_OF_MEMORY", /2 MiB/));
    const first = getState(pair(16, 1), { backend: "cuda" });
    expect(() => getState(pair(16, 1), { backend: "cuda" })).toThrow(failure("OUT_OF_MEMORY", /1 MiB.*GPU 0 has/));
    first.dispose();
  });

  test("whichever allocation fails, the job says so and leaks nothing", () => {
    const job = () => sample(families.wide(9, 1), { backend: "cuda", shots: 20_000, seed: 1 }).toJSON();
    const expected = job();
    for (let allocationsBeforeFailure = 0; ; allocationsBeforeFailure++) {
      emulator.configure({ allocationsBeforeFailure });
      let counts: unknown;
      try {
        counts = job();
      } catch (error) {
        expect(error).toMatchObject({ code: "OUT_OF_MEMORY" });
      }
      expect(emulator.usage().allocatedBytes).toBe(0);
      if (counts === undefined) continue;
      expect(counts).toEqual(expected);
      expect(allocationsBeforeFailure).toBeGreaterThan(5);
      break;
    }
  });
});

describe("auto", () => {
  const chosen = (numQubits, options = {}) =>
    observe(pair(numQubits, 1), op`Z0`, { backend: { name: "auto", ...options } }).backend;

  test("takes the GPU from 32 MiB up", () => {
    expect([chosen(20), chosen(21, { precision: "single" })]).toEqual(["statevector", "statevector"]);
    expect(emulator.usage().contexts).toEqual([]);
    expect([chosen(21), chosen(22, { precision: "single" })]).toEqual(["cuda", "cuda"]);
  });

  test("keeps to the CPU when the state does not fit, or the options are the CPU's", () => {
    expect([chosen(21, { numQpus: 2 }), chosen(21, { candidates: ["statevector"] })]).not.toContain("cuda");
    emulator.configure({ deviceMemory: 2 ** 26 });
    expect(chosen(21)).toBe("statevector");
  });

  test("warns and keeps to the CPU when the self-check fails", () => {
    const { stdout, stderr } = runModule(
      `
      import { createRequire } from "node:module";
      import { kernel, observe, op } from "ketwork";
      const { emulator } = createRequire(import.meta.url)(${JSON.stringify(emulatedAddonPath)});
      emulator.configure({ allocationsBeforeFailure: 0 });
      console.log(observe(kernel((k) => k.h(k.qubits(21)[0]))(), op\`X0\`).backend);
    `,
      { env: { KETWORK_LOG_LEVEL: "warn" } },
    );
    expect(stdout).toBe("statevector\n");
    expect(stderr).toMatch(/Using the CPU.*statevector self-check.*out of memory/);
  });
});

test.each([
  ["amplitudes", "read", (values) => values.map((part, n) => (n === 9000 ? Number.NaN : part))],
  ["probabilities", "probabilities", (values) => values.reverse()],
  ["expectations", "expectations", (values) => values.map((value) => -value)],
  ["frequencies", "sample", ({ rows, counts }) => ({ rows, counts: counts.reverse() })],
])("the self-check notices wrong %s", (what, method, spoil) => {
  const engine = cpuEngine();
  const broken = Object.create(engine, { [method]: { value: (...args) => spoil(engine[method](...args)) } });
  expect(compareEngines(broken, engine)).toMatch(`its ${what} in double precision`);
});

describe("doctor --gpu", () => {
  test("runs the kits and a benchmark", () => {
    const { status, stdout } = ketwork(["doctor", "--gpu", "--qubits", "10", "--json"]);
    const { kits, benchmarks } = JSON.parse(stdout).gpu;
    expect(kits.flatMap(({ failures }) => failures)).toEqual([]);
    expect(kits.map(({ name }) => name)).toEqual(expect.arrayContaining(["cuda, double", "cuda, single", "qldpc"]));
    expect(kits.every(({ passed }) => passed > 5)).toBe(true);
    expect(benchmarks).toMatchObject(
      ["double", "single"].map((precision) => ({ qubits: 10, precision, agrees: true })),
    );
    expect(status).toBe(0);
  });

  test("says why there is no GPU", () => {
    const result = ketwork(["doctor", "--gpu"], { env: { KETWORK_CUDA_ADDON: "missing.node" } });
    expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(/"cuda".*KETWORK_CUDA_ADDON/s) });
  });
});
