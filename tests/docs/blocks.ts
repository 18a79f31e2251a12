import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { projectRoot } from "../support/cli.js";

export const read = (path) => readFileSync(join(projectRoot, path), "utf8");
export const captures = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

const topics = readdirSync(join(projectRoot, "docs")).filter((name) => name.endsWith(".md"));
export const pages = ["README.md", ...topics.map((name) => `docs/${name}`)];

/** Every fenced block of the manual. */
export const blocks = pages.flatMap((page) => {
  const text = read(page);
  return [...text.matchAll(/^```(\w*)\n(.*?)^```/gms)].map(({ 1: language, 2: code, index }) => {
    const place = `${page}:${text.slice(0, index).split("\n").length}`;
    return { place, language, code };
  });
});
