import { backends, parseOperator, Runtime } from "ketwork";
import { definePlugin } from "ketwork/plugin";
import { decoders, demFromMemoryCircuit, getDecoder, runMemoryExperiment } from "ketwork/qec";
import { expect, test, vi } from "vitest";
import { runJob } from "../../core/extension/index.js";
import { toObservable } from "../../core/operators/observable.js";
import { mergeAhead } from "../../core/qec/detector-error-model.js";

/** What `work` gives, and how often the event loop turned meanwhile. */
async function countingTurns(work) {
  let turns = 0;
  let timer = setImmediate(function count() {
    turns++;
    timer = setImmediate(count);
  });
  const result = await work().finally(() => clearImmediate(timer));
  return { result, turns };
}

test("a memory experiment has merged its model's errors before it builds the decoder", async () => {
  const unrollings = [];
  const create = (model) => {
    const unroll = vi.spyOn(model, "flatErrors");
    const decoder = getDecoder("matching", model);
    unrollings.push(unroll.mock.calls.length);
    return decoder;
  };
  const provides = [decoders.provide("spy", { summary: "Under test.", capabilities: ["decomposed-errors"], create })];
  const runtime = new Runtime().use(definePlugin({ name: "test", apiVersion: 1, provides }));
  await runMemoryExperiment({ code: "surface", distance: 3, noise: 0.001, decoder: "spy", maxShots: 1, runtime });
  expect(unrollings).toEqual([0]);
});

test.each([false, true])("merging ahead can stop often, and changes no result (splitParts %s)", async (splitParts) => {
  const model = demFromMemoryCircuit({ name: "surface", distance: 9 }, { rounds: 9, noise: 0.001, decompose: true });
  const expected = [model.toMatrices({ splitParts }), model.toMatrices({ splitParts: !splitParts })];
  for (const [index, asked] of [splitParts, !splitParts].entries()) {
    const stops = await runJob("merge", {}, async (job) => {
      const checkpoint = vi.spyOn(job, "checkpoint");
      await mergeAhead(model, splitParts, job);
      return checkpoint.mock.calls.length;
    });
    expect(stops).toBeGreaterThan(model.numErrors / 4096);
    expect(model.toMatrices({ splitParts: asked })).toEqual(expected[index]);
  }
});

test("many expectations of a density matrix are read in slices", async () => {
  const words = Array.from({ length: 1000 }, (_, n) =>
    (n + 1)
      .toString(4)
      .padStart(8, "0")
      .replace(/./g, (d) => "IXYZ"[d]),
  );
  const observable = toObservable(parseOperator(words.join(" + ")));
  const state = backends.get("density-matrix").createState(8, 0);
  state.apply(
    [0, 1, 2, 3, 4].map((qubit) => ({
      kind: "gate",
      name: "u",
      angles: [1 + qubit, 2, 3],
      targets: [qubit],
      controls: [],
    })),
  );
  const { result, turns } = await countingTurns(() => state.expectationsAsync(observable.words, {}));
  expect(result).toEqual(state.expectations(observable.words));
  expect(turns).toBeGreaterThanOrEqual(6);
  await expect(state.expectationsAsync(observable.words, { signal: AbortSignal.abort() })).rejects.toThrow(/aborted/);
});
