import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { demFromCircuit, memoryCircuit } from "ketwork/qec";
import { afterAll, describe, expect, it } from "vitest";
import { ketwork } from "../support/cli.js";
import { machineHasSimd } from "../support/simd-levels.js";

const cwd = mkdtempSync(join(tmpdir(), "ketwork-"));
afterAll(() => rmSync(cwd, { recursive: true }));

const circuit = memoryCircuit({ name: "surface", distance: 5 }, { rounds: 25, noise: 0.01 });
writeFileSync(join(cwd, "surface.stim"), String(circuit));
const qec = (line, env = {}) => ketwork(["qec", ...line.split(" ")], { cwd, env });
const read = (name) => readFileSync(join(cwd, name));

describe("qec dem", () => {
  it("writes the model that the library makes", () => {
    const model = demFromCircuit(circuit, { decompose: true });
    const { stdout } = qec("dem --circuit surface.stim --decompose --out surface.dem --json");
    expect(JSON.parse(stdout)).toEqual({
      detectors: 600,
      observables: 1,
      errors: model.numErrors,
      seconds: expect.any(Number),
    });
    expect(String(read("surface.dem"))).toBe(String(model));
  });

  it("names the flag that a channel needs", () => {
    writeFileSync(join(cwd, "erasure.stim"), "HERALDED_ERASE(0.1) 0\nDETECTOR rec[-1]");
    const line = "dem --circuit erasure.stim --out erasure.dem";
    expect(qec(line)).toMatchObject({ status: 1, stderr: expect.stringMatching(/Line 1: .*--approximate-disjoint/) });
    expect(qec(`${line} --approximate-disjoint`).status).toBe(0);
  });
});

describe("qec sample", () => {
  it("gives a seed the same shots on any threads and at any SIMD level", () => {
    const line = "sample --circuit surface.stim --shots 40000 --seed 0 --json --obs-out flips";
    const { stdout } = qec(`${line} --out first --threads 3`);
    expect(JSON.parse(stdout)).toEqual({ shots: 40000, detectors: 600, observables: 1, seconds: expect.any(Number) });
    expect([read("first").length, read("flips").length]).toEqual([75 * 40000, 40000]);
    for (const level of ["baseline", "avx2"].filter(machineHasSimd)) {
      qec(`${line} --out ${level} --threads 1`, { KETWORK_SIMD: level });
      expect(read("first").equals(read(level)), level).toBe(true);
    }
  });

  it("samples a model, and needs one source", () => {
    writeFileSync(join(cwd, "certain.dem"), "error(1) D1 L0");
    qec("sample --dem certain.dem --shots 2 --out events --obs-out certain --format dets");
    expect([String(read("events")), String(read("certain"))]).toEqual(["shot D1\nshot D1\n", "shot L0\nshot L0\n"]);
    expect(qec("sample --shots 2 --out events").status).toBe(2);
  });
});
