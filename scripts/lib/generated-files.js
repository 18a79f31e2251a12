import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** @typedef {Record<string, string>} Files The text of each file, by its path in the checkout. */

/** @param {string} root @returns {Files} */
export function readGenerated(root) {
  const reports = existsSync(join(root, "api")) ? readdirSync(join(root, "api")).map((name) => `api/${name}`) : [];
  const paths = [...reports, "docs/plugin-reference.md"].filter((path) => existsSync(join(root, path)));
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(root, path), "utf8").replaceAll("\r", "")]));
}

/** Those that changed, are new or are gone. @param {Files} kept @param {Files} fresh */
export function staleFiles(kept, fresh) {
  return Object.keys({ ...kept, ...fresh }).filter((path) => kept[path] !== fresh[path]);
}

/** @param {string} root @param {string[]} paths @param {Files} fresh */
export function writeGenerated(root, paths, fresh) {
  mkdirSync(join(root, "api"), { recursive: true });
  for (const path of paths) {
    if (path in fresh) writeFileSync(join(root, path), fresh[path]);
    else rmSync(join(root, path));
  }
}

/** A report has a heading for each export or command. @param {string} [report] */
function headingsOf(report = "") {
  return [...report.matchAll(/^## (.+?)( \(deprecated\))?$/gm)].map(([, name, mark]) => ({
    name,
    isDeprecated: !!mark,
  }));
}

/**
 * The names that the kept reports promise and the fresh ones lack. A type may become a value, which is a type too.
 * @param {Files} kept
 * @param {Files} fresh
 */
export function unannouncedRemovals(kept, fresh) {
  return Object.keys(kept).flatMap((path) => {
    const present = headingsOf(fresh[path]).flatMap(({ name }) => [name, `type ${name}`]);
    const gone = headingsOf(kept[path]).filter(({ name, isDeprecated }) => !isDeprecated && !present.includes(name));
    return gone.map(({ name }) => `${name} (${path})`);
  });
}
