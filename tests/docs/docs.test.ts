import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { errorCodes } from "../../core/extension/index.js";
import manifest from "../../package.json" with { type: "json" };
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

function anchorsOf(page) {
  const headings = captures(read(page).toLowerCase(), /^#+ (.*)$/gm);
  return headings.map((heading) => heading.replace(/[^\w -]/g, "").replaceAll(" ", "-"));
}

test.each(pages)("the links in %s lead to headings", (page) => {
  const links = captures(read(page), /\]\(([\w./-]*#[\w-]+)\)/g).map((link) => link.split("#"));
  const exists = ([file, anchor]) => anchorsOf(file ? join(dirname(page), file) : page).includes(anchor);
  expect(links.filter((link) => !exists(link))).toEqual([]);
});

test("the README's tables have every page, and a page for every entry point", () => {
  const readme = read("README.md");
  expect(captures(readme, /\| \[[^\]]+\]\((docs\/[\w-]+\.md)\) +\|/g).sort()).toEqual(pages.slice(1).sort());

  const entries = Object.keys(manifest.exports).filter((entry) => entry !== "./package.json");
  const listed = captures(readme, /^\| `ketwork([\w/]*)` +\| \[/gm).map((subpath) => `.${subpath}`);
  expect(listed.sort()).toEqual(entries.sort());
});
