import { readdirSync, readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { ketwork, node, projectRoot } from "../support/cli.js";
import { temporaryProject, tsc } from "../support/project.js";

const { cwd, write } = temporaryProject(["ketwork", "@types/node"]);
const create = (...args) => ketwork(["create-plugin", ...args], { cwd });

const entries = Object.keys(manifest.exports).filter((entry) => !entry.endsWith(".json"));
const exported = await Promise.all(
  entries.map((entry) => import(`../../registry/entries/${entry.slice(2) || "index"}.ts`)),
);
const publicPoints = exported
  .flatMap((entry) => Object.values(entry))
  .filter((value) => typeof value.provide === "function")
  .map(({ name }) => name);

test.each(publicPoints)("the package for %s builds, and passes its kit untouched", (point) => {
  const { directory } = JSON.parse(create(point, "acme-2", "--out", point, "--json").stdout);
  expect(tsc([], { cwd: directory })).toEqual({ status: 0, stdout: "", stderr: "" });
  const { status, stdout } = node(["--test-reporter=tap", "dist/conformance.test.js"], { cwd: directory });
  expect(stdout).toMatch(/^# pass [1-9]\d*\n# fail 0$/m);
  expect(status).toBe(0);
  expect(readFileSync(join(directory, "dist/index.js"), "utf8")).toContain('provide("acme-2"');
});

test("the package is named for the plugin, declares itself, and links the copy that wrote it", () => {
  expect(create("operator-pools", "ketwork-plugin-chain").stdout).toContain("cd ketwork-plugin-chain\n");
  const folder = join(cwd, "ketwork-plugin-chain");
  const written = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  expect(written).toMatchObject({
    name: "ketwork-plugin-chain",
    ketwork: { apiVersion: 1 },
    peerDependencies: { ketwork: `^${manifest.version}` },
  });
  expect(realpathSync(join(folder, written.devDependencies.ketwork.replace("file:", "")))).toBe(
    realpathSync(projectRoot),
  );
});

test("a folder that has files is left alone", () => {
  write("taken/package.json", "mine");
  expect(create("codes", "shor", "--out", "taken")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/not empty/),
  });
  expect(readdirSync(join(cwd, "taken"))).toEqual(["package.json"]);
  expect(readFileSync(join(cwd, "taken/package.json"), "utf8")).toBe("mine");
});

test.each([
  [["decoder", "a"], /Did you mean "decoders"/],
  [["decoders", "../a"], /lower-case words/],
  [["decoders", "My Decoder"], /lower-case words/],
  [["decoders"], /missing required argument 'name'/],
  [["decoders", "relay_bp"], /already provides/],
])("the wrong call %j writes nothing", (args, message) => {
  const before = readdirSync(cwd);
  expect(create(...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(readdirSync(cwd)).toEqual(before);
});
