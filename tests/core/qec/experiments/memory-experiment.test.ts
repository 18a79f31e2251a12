import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { thresholdPlot } from "ketwork/plot";
import { createSampler, memoryCircuit, runMemoryExperiment } from "ketwork/qec";
import { afterAll, expect, test } from "vitest";
import { wilsonInterval } from "../../../../core/qec/experiments/memory-experiment.js";

const folder = mkdtempSync(join(tmpdir(), "ketwork-memory-"));
afterAll(() => rmSync(folder, { recursive: true }));

const sweep = { code: "surface", distance: [3, 5], noise: 0.005, decoder: "matching", maxShots: 8000, seed: 1 };
const counts = (points) => points.map(({ shots, errors }) => [shots, errors]);

test("at noise 0.001 distance 5 beats distance 3, which beats no decoding", async () => {
  const [three, five] = await runMemoryExperiment({ ...sweep, noise: 0.001, maxShots: 200_000 });
  const { observables } = createSampler(memoryCircuit({ name: "surface", distance: 3 }, { rounds: 3, noise: 0.001 }), {
    seed: 1,
  }).sample(20_000);
  expect(five.interval[1]).toBeLessThan(three.interval[0]);
  expect(three.interval[1]).toBeLessThan(observables.data.filter(Boolean).length / 20_000 / 5);
  expect(thresholdPlot([three, five])).toContain("distance 5");
});

test("above the threshold a larger code is worse, and a point stops at its errors", async () => {
  const [three, seven] = await runMemoryExperiment({ ...sweep, distance: [3, 7], noise: 0.02, maxErrors: 400 });
  expect(seven.interval[0]).toBeGreaterThan(three.interval[1]);
  expect(seven.errors).toBeGreaterThanOrEqual(400);
  expect(seven.shots).toBeLessThan(2000);
});

test("a decoder that is not matching gets a model that is not decomposed", async () => {
  const [point] = await runMemoryExperiment({
    ...sweep,
    code: "steane",
    distance: undefined,
    noise: 0.001,
    decoder: { name: "qldpc", useOsd: true },
  });
  expect(point).toMatchObject({ code: "steane", decoder: "qldpc", rounds: 3, shots: 8000 });
  expect(point.logicalErrorRate).toBeLessThan(0.02);
});

test("an interrupted sweep resumes to the counts of an unbroken one", async () => {
  const resultsFile = join(folder, "resumed.json");
  const controller = new AbortController();
  const onProgress = (fraction) => fraction > 0.6 && controller.abort();
  await expect(
    runMemoryExperiment({ ...sweep, resultsFile, signal: controller.signal, onProgress }),
  ).rejects.toMatchObject({ code: "ABORTED" });
  expect(JSON.parse(readFileSync(resultsFile, "utf8")).points.map(({ shots }) => shots)).toEqual([8000, 3584]);
  const resumed = await runMemoryExperiment({ ...sweep, resultsFile, seed: undefined });
  expect(counts(resumed)).toEqual(counts(await runMemoryExperiment(sweep)));
});

test("a file of version 1 opens, is added to, and keeps its other points", async () => {
  const resultsFile = join(folder, "kept.json");
  copyFileSync(new URL("results-v1.json", import.meta.url), resultsFile);
  const [kept, other] = JSON.parse(readFileSync(resultsFile, "utf8")).points;
  const options = { code: "repetition", distance: 3, noise: 0.02, decoder: "matching", resultsFile };
  expect(counts(await runMemoryExperiment({ ...options, maxShots: 1 }))).toEqual([[kept.shots, kept.errors]]);
  await runMemoryExperiment({ ...options, maxShots: kept.shots + 100 });
  const { points } = JSON.parse(readFileSync(resultsFile, "utf8"));
  expect(points).toMatchObject([{ shots: kept.shots + 100, batches: kept.batches + 1 }, other]);
});

test("sweeps that share a file keep each other's points, and count no shot twice", async () => {
  const resultsFile = join(folder, "shared.json");
  const options = { code: "repetition", distance: 3, decoder: "matching", resultsFile, seed: 1 };
  const sweeps = [
    { noise: 0.01, maxShots: 2000 },
    { noise: 0.02, maxShots: 3000 },
    { noise: 0.02, maxShots: 600 },
  ];
  await Promise.all(sweeps.map((own) => runMemoryExperiment({ ...options, ...own })));
  const { points } = JSON.parse(readFileSync(resultsFile, "utf8"));
  expect(Object.fromEntries(points.map(({ settings, shots }) => [settings.noise, shots]))).toEqual({
    0.01: 2000,
    0.02: 3000,
  });
});

test.each([
  ["shots,errors\n", "PARSE_ERROR"],
  ['{"format":"ketwork-memory-results","version":2}', "UNSUPPORTED"],
])("the file %j is refused and left alone", async (text, code) => {
  const resultsFile = join(folder, "foreign.json");
  writeFileSync(resultsFile, text);
  await expect(runMemoryExperiment({ ...sweep, resultsFile })).rejects.toMatchObject({ code });
  expect(readFileSync(resultsFile, "utf8")).toBe(text);
});

test("each end of an interval is 1.96 of its own standard deviations from the count", () => {
  for (const end of wilsonInterval(10, 100))
    expect(Math.abs(0.1 - end) / Math.sqrt((end * (1 - end)) / 100)).toBeCloseTo(1.959964, 5);
  expect(wilsonInterval(0, 100)).toEqual([0, expect.closeTo(3.841459 / 103.841459, 6)]);
});

test("correlated matching beats plain matching on the surface code", async () => {
  const point = async (correlated) =>
    (
      await runMemoryExperiment({ ...sweep, distance: 7, maxShots: 40_000, decoder: { name: "matching", correlated } })
    )[0];
  expect((await point(true)).interval[1]).toBeLessThan((await point(false)).interval[0]);
});
