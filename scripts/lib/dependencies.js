import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fail, root, succeeds } from "./process.js";

/**
 * @param {string} path
 * @returns {Record<string, { version?: string, optional?: boolean }>}
 */
function packagesIn(path) {
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")).packages : {};
}

/** Installs the locked dependencies of a folder, unless npm's record shows that they are there. */
export function installDependencies(folder = root) {
  const { "": _self, ...locked } = packagesIn(join(folder, "package-lock.json"));
  const installed = packagesIn(join(folder, "node_modules", ".package-lock.json"));
  const isCurrent = Object.entries(locked).every(([path, { version, optional }]) =>
    path in installed ? installed[path].version === version : optional,
  );
  if (isCurrent) return;
  if (!succeeds("npm", ["ci", "--prefix", folder, "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"])) {
    fail("the dependencies did not install; the cause is above.");
  }
}
