import { setTimeout as sleep } from "node:timers/promises";
import {
  backends,
  getState,
  getTarget,
  kernel,
  observeAsync,
  op,
  Runtime,
  resetTarget,
  sample,
  sampleAsync,
  setTarget,
  use,
} from "ketwork";
import { Backend, definePlugin } from "ketwork/plugin";
import { afterEach, describe, expect, it, vi } from "vitest";
import { failure } from "../../../support/failure.js";
import { ReferenceBackend } from "../../../support/reference-backend.js";

class Remote extends Backend {
  capabilities = { maxQubits: 3, feedback: false };
  numQpus = 2;

  constructor(log = []) {
    super();
    this.log = log;
  }

  async sampleAsync(circuit, request) {
    this.log.push(`start ${request.shots}`);
    await sleep(5);
    this.log.push(`end ${request.shots}`);
    return new ReferenceBackend().sample(circuit, request);
  }
}

const offering = (name, create) =>
  definePlugin({ name, apiVersion: 1, provides: [backends.provide(name, { summary: "For a test.", create })] });

const tilted = kernel((k, more = () => {}) => {
  const q = k.qubits(2);
  k.rx(0.8, q[1]);
  k.mz(q);
  more(k, q);
});

afterEach(() => {
  resetTarget();
  vi.unstubAllEnvs();
});

describe("a backend with only sampleAsync", () => {
  it("is observed with one circuit for each basis", async () => {
    const backend = new Remote();
    const result = await observeAsync(tilted(), op`2 + Z0 Y1 + Y1 + Z1`, { backend, shots: 20_000, seed: 1 });
    expect(Math.abs(result.expectation - (2 - 2 * Math.sin(0.8) + Math.cos(0.8)))).toBeLessThan(0.05);
    expect(result.bases.map(({ basis }) => basis)).toEqual(["Z0 Y1", "Z1"]);
    expect([result.backend, backend.log.length]).toEqual(["Remote", 4]);
  });

  it("refuses what it cannot do, and says why", async () => {
    const options = { backend: new Remote() };
    expect(() => sample(tilted(), options)).toThrow(failure("UNSUPPORTED", /sampleAsync/));
    expect(() => getState(tilted(), options)).toThrow(failure("UNSUPPORTED", /simulator/));
    await expect(
      sampleAsync(
        tilted((k, q) => k.measure(q)),
        options,
      ),
    ).rejects.toThrow(/simulator/);
    await expect(
      sampleAsync(
        tilted((k, q) => k.h(q)),
        options,
      ),
    ).rejects.toThrow(/only at the end/);
    await expect(
      sampleAsync(
        tilted((k) => k.qubits(2)),
        options,
      ),
    ).rejects.toThrow(/at most 3/);
    await expect(sampleAsync(tilted(), { ...options, qpuId: 2 })).rejects.toThrow(/QPUs 0 to 1/);
  });

  it("is blamed for its own faults", async () => {
    const answering = (answer) => ({ backend: Object.assign(new Remote(), { sampleAsync: answer }) });
    const short = async () => ({ numBits: 2, rows: Uint8Array.of(0), counts: Float64Array.of(999) });
    await expect(sampleAsync(tilted(), answering(short))).rejects.toThrow(failure("INVALID_PLUGIN"));
    const broken = () => Promise.reject(new Error("offline"));
    await expect(sampleAsync(tilted(), answering(broken))).rejects.toThrow(failure("PLUGIN_FAILED", /offline/));
  });
});

describe("the platform", () => {
  it("runs each QPU's jobs in order, QPUs side by side, and drops a waiting job on abort", async () => {
    const log = [];
    using runtime = new Runtime().use(offering("remote", () => new Remote(log)));
    const submit = (shots, more) => sampleAsync(tilted(), { backend: "remote", runtime, shots, ...more });
    const controller = new AbortController();
    const dropped = () => submit(2, { signal: controller.signal }).catch((error) => log.push(error.code));
    const jobs = [submit(1), dropped(), submit(3), submit(4, { qpuId: 1 })];
    controller.abort();
    await Promise.all(jobs);
    expect(log.slice(0, 3).sort()).toEqual(["ABORTED", "start 1", "start 4"]);
    expect(log.filter((line) => /[123]/.test(line))).toEqual(["start 1", "end 1", "start 3", "end 3"]);
  });

  it("takes the option before setTarget, and that before KETWORK_BACKEND", () => {
    for (const name of ["first", "second"]) use(offering(name, () => new ReferenceBackend()));
    vi.stubEnv("KETWORK_BACKEND", "");
    expect(getTarget()).toEqual({ name: "auto", numQpus: 1 });
    vi.stubEnv("KETWORK_BACKEND", "first");
    expect(sample(tilted()).backend).toBe("first");
    setTarget("SECOND");
    expect(() => setTarget("secnod")).toThrow(failure("UNKNOWN_NAME"));
    expect([sample(tilted()).backend, sample(tilted(), { backend: "first" }).backend]).toEqual(["second", "first"]);
  });

  it("keeps a backend that it made open for as long as its state", () => {
    const dispose = vi.fn();
    using runtime = new Runtime().use(offering("owned", () => Object.assign(new ReferenceBackend(), { dispose })));
    const state = getState(tilted(), { backend: "owned", runtime });
    sample(tilted(), { backend: "owned", runtime });
    expect(dispose).toHaveBeenCalledTimes(1);
    state.dispose();
    state.dispose();
    expect(dispose).toHaveBeenCalledTimes(2);
  });
});
