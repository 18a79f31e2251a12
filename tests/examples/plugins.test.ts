import { getDefaultRuntime, Runtime } from "ketwork";
import { definePlugin } from "ketwork/plugin";
import { createSampler, decoders, demFromMemoryCircuit, getDecoder, PackedShots, parseDem } from "ketwork/qec";
import { minimize } from "ketwork/solvers";
import { decoderConformance, optimizerConformance } from "ketwork/testing";
import { describe, expect, test } from "vitest";
import cmaEs from "../../examples/plugins/cma-es/src/index.js";
import { UnionFindDecoder } from "../../examples/plugins/union-find/src/decoder.js";
import { useCudaEmulator } from "../support/cuda-emulator.js";

describe("cma-es", () => {
  const runtime = getDefaultRuntime().fork().use(cmaEs);
  for (const { name, run } of optimizerConformance("cma-es", { runtime })) test(name, run);

  test("learns scales that differ a thousandfold", async () => {
    const narrow = (x) => x.reduce((sum, value, axis) => sum + (10 ** (axis / 2) * (value - axis)) ** 2, 0);
    const { parameters, reason } = await minimize(narrow, new Array(7).fill(0), {
      optimizer: "cma-es",
      runtime,
      seed: 1,
    });
    expect(reason).toBe("converged");
    for (const [axis, value] of parameters.entries()) expect(value).toBeCloseTo(axis, 3);
  });

  test("ends though one parameter changes nothing", async () => {
    const { value, reason } = await minimize(([x]) => Math.cos(x), [1, 1], { optimizer: "cma-es", runtime, seed: 1 });
    expect([value, reason]).toEqual([-1, "converged"]);
  });
});

describe("union-find", () => {
  const emulator = useCudaEmulator();
  const addon = emulator.loadUnionFind();
  const make = (problem, device = "cpu") => new UnionFindDecoder(problem, device, addon);
  const provides = ["cpu", "cuda"].map((device) =>
    decoders.provide(device, {
      summary: "Under test.",
      capabilities: ["decomposed-errors"],
      create: (problem) => make(problem, device),
    }),
  );
  const runtime = new Runtime().use(definePlugin({ name: "test", apiVersion: 1, provides }));
  const memory = (distance, noise) =>
    demFromMemoryCircuit({ name: "surface", distance }, { rounds: distance, noise, decompose: true });

  describe.each(["cpu", "cuda"])("on %s", (device) => {
    for (const { name, run } of decoderConformance(device, { runtime })) test(name, run);
  });

  test("explains every syndrome of a noisy surface code", () => {
    const model = memory(5, 0.02);
    const decoder = make(model);
    for (const syndrome of createSampler(model, { seed: 1 }).sample(200).detections.toArray()) {
      const { converged, result } = decoder.decode(syndrome);
      expect([converged, ...decoder.checks.multiply(result)]).toEqual([true, ...syndrome]);
    }
  });

  test("gains from distance, and makes under twice the mistakes of matching", () => {
    const [small, large] = [3, 5].map((distance) => {
      const model = memory(distance, 0.003);
      const { detections, observables } = createSampler(model, { seed: 2 }).sample(20_000);
      return [make(model), getDecoder("matching", model)].map((decoder) =>
        decoder.predictObservables(detections).countDifferences(observables),
      );
    });
    expect(large[0]).toBeLessThan(0.8 * small[0]);
    for (const [ours, matching] of [small, large]) expect(ours).toBeLessThan(2 * matching);
  });

  test("the kernel predicts what the CPU does, and frees its memory", async () => {
    const model = memory(3, 0.02);
    const { detections } = createSampler(model, { seed: 3 }).sample(101);
    const expected = make(model).predictObservables(detections);
    expect(await make(model, "auto").predictObservablesAsync(detections)).toEqual(expected);
    expect(emulator.usage()).toMatchObject({ launches: 1, allocatedBytes: 0 });
  });

  test("an error that is likelier than not flips its observable in a batch too", () => {
    const decoder = make(parseDem("error(0.9) D0 L9\nerror(0.01) D0"));
    expect(
      decoder
        .predictObservables(PackedShots.from([[1], [0]]))
        .toArray()
        .map((row) => row[9]),
    ).toEqual([1, 0]);
  });

  test("refuses a hyperedge, a GPU that is not there, and use after dispose", () => {
    expect(() => make(parseDem("error(0.1) D0 D1 D2"))).toThrow(/Decompose the model/);
    emulator.configure({ deviceCount: 0 });
    expect(() => make([[1]], "cuda")).toThrow(/cannot use a GPU/);
    const decoder = make([[1]], "auto");
    expect(decoder.device).toBe("cpu");
    decoder.dispose();
    expect(() => decoder.decode([1])).toThrow(/disposed of/);
  });
});
