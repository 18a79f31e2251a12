import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { errorCodes } from "../../core/extension/index.js";
import { projectRoot, runModule } from "../support/cli.js";

const read = (page) => readFileSync(join(projectRoot, page), "utf8");
const captures = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const topics = readdirSync(join(projectRoot, "docs")).filter((name) => name.endsWith(".md"));
const pages = ["README.md", ...topics.map((name) => `docs/${name}`)];

/** A `js` block that begins with an import is a whole program. A comment after `console.log` is what that prints. */
const programs = pages.flatMap((page) =>
  captures(read(page), /^```js\n(import .*?)^```/gms).map((code) => [page, code]),
);

test.each(programs)("an example in %s runs, and prints what it says (%#)", (_, code) => {
  const { status, stdout, stderr } = runModule(code);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout.split("\n")).toEqual(expect.arrayContaining(captures(code, /console\.log\(.*\); \/\/ (.*)$/gm)));
});

test("the README's first example is among those that run", () => {
  expect(programs[0]).toEqual(["README.md", captures(read("README.md"), /^```[jt]s\n(.*?)^```/gms)[0]]);
});

test("docs/errors.md lists the error codes as they are", () => {
  const rows = [...read("docs/errors.md").matchAll(/^\| `(\w+)` +\| (.*?) +\|$/gm)];
  expect(Object.fromEntries(rows.map(([, code, meaning]) => [code, meaning]))).toEqual(errorCodes);
});

test.each(pages)("the links in %s lead to files", (page) => {
  const targets = captures(read(page), /\]\(([\w./-]+\.\w+|LICENSE)(?:#[\w-]*)?\)/g);
  expect(targets.filter((target) => !existsSync(join(projectRoot, dirname(page), target)))).toEqual([]);
});
