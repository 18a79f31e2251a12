import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { encodeShots, getDecoder } from "ketwork/qec";
import { afterAll, expect, test } from "vitest";
import { cliPath, ketwork } from "../support/cli.js";
import { repetitionModel, sampleErrors } from "../support/decoding.js";

const cwd = mkdtempSync(join(tmpdir(), "ketwork-decode-"));
afterAll(() => rmSync(cwd, { recursive: true }));
const run = (line, env = {}) => ketwork(line.split(" "), { cwd, env });
const read = (name) => readFileSync(join(cwd, name));

const model = repetitionModel(5, 5, 0.05);
const { packed, flips } = sampleErrors(model.toMatrices(), 500, 1);
writeFileSync(join(cwd, "model.dem"), model.toBytes());
writeFileSync(join(cwd, "shots.b8"), packed.data);

test.each(["b8", "01", "dets"])("qec decode predicts and counts in the format %s", (format) => {
  writeFileSync(join(cwd, "in"), encodeShots(packed, format));
  writeFileSync(join(cwd, "flips"), encodeShots(flips, format, "observables"));
  const { stdout } = run(
    `qec decode --dem model.dem --in in --obs-in flips --out out --format ${format} --decoder matching --json`,
  );
  const expected = getDecoder("matching", model).predictObservables(packed);
  expect(JSON.parse(stdout)).toEqual({
    shots: 500,
    mistakes: expected.countDifferences(flips),
    seconds: expect.any(Number),
  });
  expect(read("out")).toEqual(Buffer.from(encodeShots(expected, format, "observables")));
});

test.each(["sum-product", "min-sum"])("%s predicts alike without wide registers", (method) => {
  const options = `--option useOsd=true --option bpMethod=${method} --option maxIterations=5`;
  run(`qec decode --dem model.dem --in shots.b8 --out narrow --decoder qldpc ${options}`, { KETWORK_SIMD: "baseline" });
  const decoder = getDecoder("qldpc", model, { useOsd: true, bpMethod: method, maxIterations: 5 });
  expect(read("narrow")).toEqual(Buffer.from(decoder.predictObservables(packed).data));
});

test.each([
  [499, /fewer shots/],
  [501, /more shots/],
])("%i true observables for 500 shots are an error, and the old output stays", (count, message) => {
  writeFileSync(join(cwd, "wrong"), new Uint8Array(count));
  writeFileSync(join(cwd, "out"), "earlier");
  const outcome = run("qec decode --dem model.dem --in shots.b8 --obs-in wrong --out out --decoder matching");
  expect(outcome).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
  expect(read("out").toString()).toBe("earlier");
});

test("empty files are read as Stim reads them, with a warning", () => {
  writeFileSync(join(cwd, "empty"), "");
  const decoded = run("qec decode --dem model.dem --in empty --decoder matching --json");
  expect(decoded).toMatchObject({ status: 0, stderr: 'warning: "empty" holds no shots.\n' });
  expect(JSON.parse(decoded.stdout).shots).toBe(0);
  const mismatched = run("qec decode --dem empty --in shots.b8 --decoder matching");
  expect(mismatched).toMatchObject({ status: 1, stderr: expect.stringMatching(/"empty" has no detectors/) });
});

test("SIGTERM leaves the old output, and no draft", async () => {
  const folder = mkdtempSync(join(cwd, "stopped-"));
  writeFileSync(join(folder, "out"), "earlier");
  const line = "qec sample --dem ../model.dem --shots 1000000000 --out out";
  const child = spawn(process.execPath, [cliPath, ...line.split(" ")], { cwd: folder });
  const exit = once(child, "exit");
  while (child.exitCode === null && readdirSync(folder).length < 2) await setTimeout(5);
  child.kill("SIGTERM");
  expect(await exit).toEqual([130, null]);
  expect(readdirSync(folder)).toEqual(["out"]);
  expect(readFileSync(join(folder, "out"), "utf8")).toBe("earlier");
});

test("qec memory prints a row for each point, the same on any number of threads, and plots them", () => {
  const sweep =
    "qec memory --code surface --distance 3,5 --noise 0.003,0.006 --decoder matching --max-shots 2000 --seed 0";
  const { stdout } = run(`${sweep} --threads 1 --plot plot.svg`);
  expect(stdout.trim().split("\n")).toHaveLength(5);
  expect(run(`${sweep} --threads 3`).stdout).toBe(stdout);
  expect(read("plot.svg").toString()).toContain("distance 5");
  expect(run(sweep.replace("3,5", "3,x")).status).toBe(2);
});
