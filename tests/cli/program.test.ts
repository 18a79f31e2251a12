import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { cliPath, ketwork } from "../support/cli.js";

const kitchen = ["--plugin", "tests/cli/fixtures/plugin.js"];
const folder = mkdtempSync(join(tmpdir(), "ketwork-"));
afterAll(() => rmSync(folder, { recursive: true }));

function write(name, text) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return path;
}

describe("plugins", () => {
  test("lists a third party's point as JSON", () => {
    const listing = JSON.parse(ketwork(["plugins", "tea-pots", "--json", ...kitchen]).stdout);
    expect(Object.keys(listing)).toEqual(["teaPots"]);
    expect(listing.teaPots).toMatchObject([
      { name: "clay", aliases: ["yixing"], summary: "Brews tea.", available: false, reason: "There is no water." },
    ]);
  });

  test("lists it as text", () => {
    expect(ketwork(["plugins", "teaPots", ...kitchen]).stdout.split("\n")).toEqual([
      "teaPots",
      "  clay  Brews tea.",
      "        unavailable: There is no water.",
      "        aliases: yixing",
      "        devices: cpu",
      '        option: leaf=green|black (default: "green")  What to brew.',
      "",
    ]);
  });
});

test("doctor reports the addon, obeys --threads and explains what is unavailable", () => {
  const report = JSON.parse(ketwork(["doctor", "--json", "--threads", "3", ...kitchen]).stdout);
  expect(report).toMatchObject({
    version: manifest.version,
    native: { available: true, threads: 3 },
    plugins: { teaPots: { available: [], unavailable: { clay: "There is no water." } } },
  });
  expect(ketwork(["doctor"], { env: { KETWORK_SIMD: "baseline" } }).stdout).toMatch(/^simd +baseline$/m);
});

test("--plugin finds an import-only package from the working folder", () => {
  write("node_modules/acme/package.json", '{ "type": "module", "exports": { "import": "./main.js" } }');
  write(
    "node_modules/acme/main.js",
    'export default { name: "a", apiVersion: 1, provides: [], teardown: () => console.error("used") };',
  );
  expect(ketwork(["plugins", "--plugin", "acme"], { cwd: folder })).toMatchObject({ status: 0, stderr: "used\n" });
});

test.each([
  [[], 2, /Usage/],
  [["plugnis"], 2, /Did you mean plugins/],
  [["plugins", "--jsno"], 2, /--json/],
  [["plugins", "a", "b"], 2, /too many/],
  [["plugins", "teapot", ...kitchen], 2, /Did you mean "teaPots"/],
  [["plugins", "--seed", "-1"], 2, /whole number from 0/],
  [["plugins", "--threads", "0"], 2, /whole number from 1/],
  [["plugins", "--option", "precision"], 2, /key=value/],
  [["plugins", "--option", "a=1"], 2, /no plugin for --option/],
  [["plugins", "--plugin", "./missing.js"], 2, /Cannot find the plugin/],
  [["plugins", "--plugin", write("throws.mjs", 'throw new Error("boom");')], 1, /throws\.mjs.*boom/],
  [["plugins", "--plugin", write("empty.mjs", "")], 1, /no default export/],
  [["plugins", "--plugin", write("new.mjs", 'export default { name: "n", apiVersion: 2 };')], 1, /apiVersion 2/],
])("mistake %# exits with a message and no stack trace", (args, status, message) => {
  const result = ketwork(args);
  expect(result).toEqual({ status, stdout: "", stderr: expect.stringMatching(message) });
  expect(result.stderr).not.toMatch(/^\s+at /m);
});

test("--version and --help succeed", () => {
  expect(ketwork(["--version"])).toEqual({ status: 0, stdout: `${manifest.version}\n`, stderr: "" });
  expect(ketwork(["doctor", "--help"])).toMatchObject({ status: 0, stdout: expect.stringContaining("--threads") });
});

test("a closed pipe ends the command quietly", async () => {
  const child = spawn(process.execPath, [cliPath, "plugins", "--json"]);
  child.stdout.destroy();
  const [errors, [status]] = await Promise.all([child.stderr.toArray(), once(child, "exit")]);
  expect([status, errors.join("")]).toEqual([0, ""]);
});
