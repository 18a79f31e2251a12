import { Circuit, getStateAsync, kernel, observe, op, run, runAsync, sample, sampleAsync } from "ketwork";
import { describe, expect, it } from "vitest";
import { expectCountsFollow } from "../../../support/expectations.js";
import { failure } from "../../../support/failure.js";
import { randomCircuit } from "../../../support/random-circuits.js";
import { referenceDistribution } from "../../../support/reference-backend.js";
import { TrackedBackend } from "../../../support/tracked-backend.js";

const coins = kernel((k, count, onCall = () => {}) => {
  onCall();
  const q = k.qubit();
  return Array.from({ length: count }, () => {
    k.h(q);
    return k.measure(q);
  });
});

describe("branching", () => {
  it("hands a program without k.measure to the backend in one call", () => {
    const backend = new TrackedBackend();
    sample(randomCircuit({ numQubits: 3, seed: 1, feedback: 4, measure: true }), { backend });
    expect([backend.sampled.length, backend.peakStates]).toEqual([1, 0]);
  });

  it("simulates each stretch of each branch once, whatever the shots", () => {
    const backend = new TrackedBackend();
    let calls = 0;
    const counts = sample(
      coins(3, () => calls++),
      { backend, shots: 1e9, seed: 1 },
    );
    expect([counts.size, backend.applied, calls, backend.liveStates]).toEqual([8, 1 + 2 + 4, 1 + 8, 0]);
  });

  it("traces a long chain of measurements once", () => {
    let calls = 0;
    const [flips] = run(
      coins(2000, () => calls++),
      { backend: new TrackedBackend(), shots: 1 },
    );
    expect([flips.length, calls]).toEqual([2000, 2]);
  });

  it("holds few states, and replays to the same result where no copy fits", () => {
    const [roomy, tight] = [new TrackedBackend(), new TrackedBackend({ room: 1 })];
    const [copied, replayed] = [roomy, tight].map((backend) => run(coins(40), { backend, shots: 64, seed: 3 }));
    expect(replayed).toEqual(copied);
    expect(copied.backend).toBe("tracked");
    expect(roomy.peakStates).toBeLessThanOrEqual(7);
    expect([tight.peakStates, tight.liveStates]).toEqual([1, 0]);
  });

  it.each([
    [30, 3],
    [65, 1],
  ])("with states of %d MiB holds at most %d", (mebibytes, peak) => {
    const backend = new TrackedBackend();
    backend.capabilities.bytesFor = () => mebibytes * 2 ** 20;
    const options = { shots: 64, seed: 3 };
    const unbounded = run(coins(8), { ...options, backend: new TrackedBackend() });
    expect(run(coins(8), { ...options, backend })).toEqual(unbounded);
    expect(backend.peakStates).toBe(peak);
  });

  it.each(["auto", "statevector"])("on %s says what a state too large would need", (backend) => {
    const wide = kernel((k, isLate) => {
      const q = k.qubit();
      if (isLate) k.measure(q);
      k.t(k.qubits(49));
    });
    for (const isLate of [false, true]) {
      expect(() => sample(wide(isLate), { backend })).toThrow(failure("OUT_OF_MEMORY", /50 qubits need 16 PiB/));
    }
  });

  it.each([1, 2, 9])("follows random feedback for a backend that has none, with room for %d states", (room) => {
    for (let seed = 0; seed < 10; seed++) {
      const backend = new TrackedBackend({ feedback: false, room });
      const circuit = randomCircuit({ numQubits: 3, length: 12, seed, feedback: 5, measure: seed % 2 === 0 });
      const counts = sample(circuit, { backend, seed, shots: 20_000 }).toJSON();
      expectCountsFollow(counts, Object.fromEntries(referenceDistribution(circuit)), 20_000);
      expect([backend.sampled.length, backend.liveStates]).toEqual([0, 0]);
    }
  });

  it("frees every state when a kernel throws, or a limit is reached", async () => {
    const backend = new TrackedBackend();
    const faulty = kernel((k) => {
      if (k.call(coins(3))[2]) throw new RangeError("mine");
    });
    expect(() => run(faulty(), { backend, seed: 1 })).toThrow(RangeError);
    await expect(runAsync(faulty(), { backend, seed: 1 })).rejects.toThrow(RangeError);
    expect(() => observe(coins(17), op`Z0`, { backend })).toThrow(failure("LIMIT_EXCEEDED", /shots/));
    const operations = [{ kind: "while", condition: { kind: "equal", bits: [], value: 0n }, body: [] }];
    expect(() => observe(new Circuit({ numQubits: 1, operations }), op`Z0`, { backend })).toThrow(/while loop/);
    expect(backend.liveStates).toBe(0);
  });

  it("is not misled by a kernel that catches everything", async () => {
    const guarded = kernel((k) => {
      try {
        return k.call(coins(2)).join();
      } catch {
        return "caught";
      }
    });
    const results = await runAsync(guarded(), { backend: new TrackedBackend(), seed: 1 });
    expect(new Set(results)).toEqual(new Set(["true,true", "true,false", "false,true", "false,false"]));
  });

  it("notices a kernel that changes between calls", () => {
    let calls = 0;
    const fickle = kernel((k) => {
      const q = k.qubits(2);
      k.h(q);
      k.measure(q[calls++ % 2]);
    });
    expect(() => sample(fickle(), { backend: new TrackedBackend(), seed: 1 })).toThrow(/called again/);
  });

  it("lets the event loop turn, reports progress, and stops on abort", async () => {
    const backend = new TrackedBackend();
    const fractions = [];
    await sampleAsync(coins(2), { backend, seed: 1, onProgress: (fraction) => fractions.push(fraction) });
    expect([fractions.length, fractions.at(-1)]).toEqual([4, 1]);
    const endless = sampleAsync(coins(60), { backend, shots: 1e12, signal: AbortSignal.timeout(30) });
    await expect(endless).rejects.toThrow(failure("ABORTED"));
    expect(backend.liveStates).toBe(0);
  });

  it("frees a state that is aborted as it is finished", async () => {
    const [backend, controller] = [new TrackedBackend(), new AbortController()];
    const options = { backend, signal: controller.signal, onProgress: () => controller.abort() };
    await expect(getStateAsync(kernel((k) => k.h(k.qubit()))(), options)).rejects.toThrow(failure("ABORTED"));
    expect([backend.peakStates, backend.liveStates]).toEqual([1, 0]);
  });
});
