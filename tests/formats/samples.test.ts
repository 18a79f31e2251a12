import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { boson, op, parseOperator } from "ketwork";
import { runMemoryExperiment } from "ketwork/qec";
import { describe, expect, test } from "vitest";
import { projectRoot, runModule } from "../support/cli.js";
import { temporaryProject } from "../support/project.js";

const samples = join(projectRoot, "tests/formats/samples");
const read = (name) => readFileSync(join(samples, name), "utf8");
const project = temporaryProject();

test("docs/formats.md lists every sample", () => {
  const page = readFileSync(join(projectRoot, "docs/formats.md"), "utf8");
  expect(readdirSync(samples).filter((name) => !page.includes(`\`${name}`))).toEqual([]);
});

describe("memory results, version 1", () => {
  const sweep = { code: "repetition", distance: [3, 5], noise: 0.05, decoder: "matching" };
  const kept = JSON.parse(read("memory-results-v1.json"));
  const counts = (points) => points.map(({ shots, errors, seconds }) => ({ shots, errors, seconds }));

  test("gives its counts back, and is added to", async () => {
    const resultsFile = project.write("results.json", read("memory-results-v1.json"));
    expect(counts(await runMemoryExperiment({ ...sweep, maxShots: 1000, resultsFile }))).toEqual(counts(kept.points));
    await runMemoryExperiment({ ...sweep, maxShots: 1001, resultsFile });
    const { points } = JSON.parse(readFileSync(resultsFile, "utf8"));
    expect(points).toMatchObject(kept.points.map(({ seed, batches }) => ({ seed, batches: batches + 1, shots: 1001 })));
  });

  test("a later version is refused", async () => {
    const resultsFile = project.write("later.json", { ...kept, version: 2 });
    await expect(runMemoryExperiment({ ...sweep, resultsFile })).rejects.toThrow(/version 2\. Update ketwork/);
  });
});

describe("operator text, version 1", () => {
  const text = read("operator-v1.txt");
  const expected = op`-1.5 + ${2.5e-7} X0 Y2 + ${{ re: 0.25, im: -2 }} Z1 + ${boson.create(3).mul(0.5)} X0`;

  test.each([
    text,
    `\uFEFF${text.replaceAll("\n", "\r\n")}`,
    Buffer.from(`\uFEFF${text}`, "utf16le"),
    text.split("\n")[1],
  ])("opens (%#)", (form) => {
    expect(parseOperator(form).toMatrix([2, 2, 2, 3])).toEqual(expected.toMatrix([2, 2, 2, 3]));
  });

  test("a later version is refused, and lines count from the header", () => {
    expect(() => parseOperator(text.replace("operator 1", "operator 2"))).toThrow(/version 2\. Update ketwork/);
    expect(() => parseOperator(text.replace("Y2", "?"))).toThrow(/^Line 2/);
  });
});

test("a plugin for apiVersion 1 is discovered, and works", () => {
  cpSync(join(samples, "plugin-v1"), join(project.cwd, "node_modules/plugin-v1"), { recursive: true });
  project.write("package.json", { dependencies: { "plugin-v1": "1" } });
  const source = `
    import { discoverPlugins } from "ketwork";
    import { getDecoder } from "ketwork/qec";
    await discoverPlugins();
    console.log((await getDecoder("stubborn", [[1, 1]], { guess: 1 }).decodeAsync([0])).result.join());
  `;
  expect(runModule(source, project)).toEqual({ status: 0, stdout: "1,1\n", stderr: "" });
});

test("ketwork_state has the constants of version 1, and starts with its fields", () => {
  const header = readFileSync(join(projectRoot, "native/include/ketwork_state.h"), "utf8");
  const code = header.replace(/^ *\/\*.*?\*\/\n/gms, "");
  const [constants, fields] = read("state-v1.txt").split("\n\n");
  expect(code.split("\n")).toEqual(expect.arrayContaining(constants.split("\n")));
  expect(code).toContain(fields);
});

test("ketwork_comm starts with the fields of version 1", () => {
  const header = readFileSync(join(projectRoot, "native/include/ketwork_comm.h"), "utf8");
  expect(header.replace(/^ *\/\*.*?\*\/\n/gms, "")).toContain(read("comm-v1.txt"));
});
