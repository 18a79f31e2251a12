import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { errorCodes } from "../../core/extension/index.js";
import { projectRoot } from "../support/cli.js";
import { captures, pages, read } from "./blocks.js";

test("docs/errors.md lists the error codes as they are", () => {
  const rows = [...read("docs/errors.md").matchAll(/^\| `(\w+)` +\| (.*?) +\|$/gm)];
  expect(Object.fromEntries(rows.map(([, code, meaning]) => [code, meaning]))).toEqual(errorCodes);
});

test.each(pages)("the links in %s lead to files", (page) => {
  const targets = captures(read(page), /\]\(([\w./-]+)(?:#[\w-]*)?\)/g);
  expect(targets.filter((target) => !existsSync(join(projectRoot, dirname(page), target)))).toEqual([]);
});
