import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  createSampler,
  demFromCircuit,
  encodeShots,
  getCode,
  memoryCircuit,
  parseDem,
  sampleCodeCapacity,
  sampleToFiles,
} from "ketwork/qec";
import { afterAll, describe, expect, it } from "vitest";
import { failure } from "../../../support/failure.js";
import { testFrameSampler } from "../../../support/sampler-suite.js";
import { expectRate, expectSamplesFollow, randomEchoCircuit, stim } from "../../../support/stabilizer.js";

const root = mkdtempSync(join(tmpdir(), "ketwork-"));
afterAll(() => rmSync(root, { recursive: true }));

describe("sampling a circuit", () => {
  testFrameSampler("cpu", 40_000);

  it("refuses wrong calls", async () => {
    const sampler = createSampler(stim("M 0"));
    expect(() => sampler.sample(1.5)).toThrow(failure("INVALID_ARGUMENT"));
    const running = sampler.sampleAsync(10);
    expect(() => sampler.sample(1)).toThrow(failure("BUSY"));
    await running;
    sampler.dispose();
    expect(() => sampler.sample(1)).toThrow(failure("DISPOSED"));
    expect(() => createSampler("M 0")).toThrow(failure("INVALID_ARGUMENT", /parseStim/));
    expect(() => createSampler(stim("REPEAT 1000000000000 {; H 0; }"))).toThrow(failure("LIMIT_EXCEEDED"));
  });

  it("can be aborted inside one long shot", async () => {
    using sampler = createSampler(stim("REPEAT 500000000 {; DEPOLARIZE1(0.5) 0; }"));
    await expect(sampler.sampleAsync(1, { signal: AbortSignal.timeout(5) })).rejects.toEqual(failure("ABORTED"));
  });
});

describe("sampling a model", () => {
  it("follows its probabilities", () => {
    const model = demFromCircuit(randomEchoCircuit(4, 3));
    expectSamplesFollow(createSampler(model, { seed: 0 }).sample(40_000), model);
  });

  it("takes the parts of an error as one event, and probabilities of 0 and 1", () => {
    const model = parseDem("error(0.5) D0 D1 ^ D1 D2 L0\nerror(1) D3\nerror(0) D4");
    const { detections, observables } = createSampler(model, { seed: 0 }).sample(200);
    const rows = detections.toArray().map((row, shot) => row.join("") + observables.get(shot, 0));
    expect(new Set(rows)).toEqual(new Set(["000100", "101101"]));
    expect(() => createSampler(model, { measurements: true })).toThrow(failure("INVALID_OPTION"));
  });
});

describe("sampleCodeCapacity", () => {
  it("gives independent errors with their syndromes", () => {
    const code = getCode("steane");
    const { syndromes, errors } = sampleCodeCapacity(code, { shots: 2000, errorRate: 0.1, seed: 0 });
    const rows = errors.toArray();
    expect(syndromes.toArray()).toEqual(rows.map((row) => [...code.parity.multiply(row)]));
    expectRate(rows.flat().filter(Boolean).length, 2000 * 14, 0.1);
    expect(sampleCodeCapacity([[1, 1, 1]], { shots: 1, errorRate: 1 }).syndromes.toArray()).toEqual([[1]]);
  });
});

describe("sampleToFiles", () => {
  const circuit = memoryCircuit({ name: "surface", distance: 3 }, { rounds: 2, noise: 0.01 });

  it.each(["b8", "01", "dets"] as const)("writes in %s the shots that a sampler draws", async (format) => {
    const [detections, observables] = [join(root, `d.${format}`), join(root, `o.${format}`)];
    const shots = 150_001;
    await sampleToFiles(circuit, { shots, detections, observables, format, seed: 5 });
    const expected = createSampler(circuit, { seed: 5 }).sample(shots);
    expect(readFileSync(detections).equals(encodeShots(expected.detections, format))).toBe(true);
    expect(readFileSync(observables).equals(encodeShots(expected.observables, format, "observables"))).toBe(true);
  });

  it("leaves what was there if it is aborted, or if either file fails", async () => {
    const folder = mkdtempSync(join(root, "kept-"));
    const detections = join(folder, "d");
    writeFileSync(detections, "before");
    const aborted = sampleToFiles(circuit, { shots: 1e12, detections, signal: AbortSignal.timeout(20) });
    await expect(aborted).rejects.toEqual(failure("ABORTED"));
    const observables = join(folder, "missing", "o");
    await expect(sampleToFiles(circuit, { shots: 1, detections, observables })).rejects.toEqual(
      failure("FILE_ERROR", /missing/),
    );
    await expect(sampleToFiles(circuit, { shots: 1, detections, observables: detections })).rejects.toEqual(
      failure("INVALID_OPTION"),
    );
    expect(readdirSync(folder)).toEqual(["d"]);
    expect(readFileSync(detections, "utf8")).toBe("before");
  });
});
