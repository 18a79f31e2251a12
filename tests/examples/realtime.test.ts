import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sampleMemoryCircuit } from "ketwork/qec";
import { expect, onTestFinished, test } from "vitest";
import { node, projectRoot } from "../support/cli.js";

test("the live loop makes just the logical errors of the same windows offline, and plots them", () => {
  const cwd = mkdtempSync(join(tmpdir(), "live-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const script = ["--import", createRequire(import.meta.url).resolve("tsx"), `${projectRoot}examples/realtime/main.ts`];
  const { status, stdout, stderr } = node([...script, "--shots", "150", "--distance", "3", "--noise", "0.006"], {
    cwd,
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  const [live, offline, unprotected] = stdout
    .match(/(\d+) live, (\d+) offline, (\d+) with/)
    .slice(1)
    .map(Number);
  expect(live).toBe(offline);
  expect(live).toBeGreaterThan(0);
  expect(live).toBeLessThan(unprotected / 2);

  // The controller's kernels are the circuit whose model the decoder has.
  const options = { rounds: 10, noise: 0.006, shots: 15_000, seed: 1 };
  const { observables } = sampleMemoryCircuit({ name: "surface", distance: 3 }, options);
  const expected = observables.data.reduce((sum, flip) => sum + flip) / 100;
  expect(Math.abs(unprotected - expected)).toBeLessThan(3 * Math.sqrt(expected));
  for (const plot of ["latency", "logical-error-rate"])
    expect(readFileSync(join(cwd, `${plot}.svg`), "utf8")).toContain("d = 3");
});
