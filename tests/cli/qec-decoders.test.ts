import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { encodeShots, getDecoder } from "ketwork/qec";
import { afterAll, expect, test } from "vitest";
import { ketwork } from "../support/cli.js";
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

test("qec memory prints a row for each point, the same on any number of threads, and plots them", () => {
  const sweep =
    "qec memory --code surface --distance 3,5 --noise 0.003,0.006 --decoder matching --max-shots 2000 --seed 0";
  const { stdout } = run(`${sweep} --threads 1 --plot plot.svg`);
  expect(stdout.trim().split("\n")).toHaveLength(5);
  expect(run(`${sweep} --threads 3`).stdout).toBe(stdout);
  expect(read("plot.svg").toString()).toContain("distance 5");
  expect(run(sweep.replace("3,5", "3,x")).status).toBe(2);
});
