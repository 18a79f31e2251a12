import { kernel, sample } from "ketwork";
import { createSampler, parseDem } from "ketwork/qec";
import { describe, expect, it } from "vitest";
import { useCudaEmulator } from "../../support/cuda-emulator.js";
import { failure } from "../../support/failure.js";
import { testFrameSampler } from "../../support/sampler-suite.js";
import { measure, randomEchoCircuit } from "../../support/stabilizer.js";

const emulator = useCudaEmulator();

describe("the frame sampler's CUDA kernel, emulated", () => {
  testFrameSampler("cuda", 4000);

  it("runs on the GPU only when asked, for a small job", () => {
    measure("M 0");
    expect(emulator.usage().launches).toBe(0);
    const coin = kernel((k) => k.h(k.qubit()));
    expect(sample(coin(), { backend: { name: "stabilizer", device: "cuda" } }).size).toBe(2);
    expect(emulator.usage().launches).toBeGreaterThan(0);
  });

  it("gives the same shots in several launches when memory is short, and frees it", () => {
    const draw = () => {
      using sampler = createSampler(randomEchoCircuit(0, 2), { seed: 3, device: "cuda" });
      return sampler.sample(5000).detections;
    };
    const atOnce = draw();
    const { launches, allocatedBytes } = emulator.usage();
    emulator.configure({ deviceMemory: allocatedBytes + 50_000 });
    expect(draw()).toEqual(atOnce);
    expect(emulator.usage().launches).toBeGreaterThan(2 * launches);
    expect(emulator.usage().allocatedBytes).toBe(allocatedBytes);
  });

  it("refuses a model, for which there is no kernel", () => {
    expect(() => createSampler(parseDem("error(0.1) D0"), { device: "cuda" })).toThrow(failure("UNSUPPORTED", /CPU/));
  });
});
