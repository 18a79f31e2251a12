import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** The package's folder: a checkout, or `node_modules/ketwork`. */
export const root = dirname(dirname(dirname(fileURLToPath(import.meta.url))));

/** The tarball has no TypeScript sources. */
export const isCheckout = existsSync(join(root, "tsconfig.json"));

/**
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  console.error(`ketwork: ${message}`);
  process.exit(1);
}

/**
 * Runs a program in the package's folder, and says whether it succeeded. All that it prints goes to standard error,
 * which leaves standard output to `npm start` and `npm pack --json`.
 * @param {string} program
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} [env]
 * @returns {boolean}
 */
export function succeeds(program, args, env) {
  // On Windows npm is a batch file, which only a shell can start.
  const shell = process.platform === "win32" && program === "npm";
  return spawnSync(program, args, { cwd: root, env: { ...process.env, ...env }, stdio: [0, 2, 2], shell }).status === 0;
}

/**
 * The script behind a dependency's command, wherever the package manager has put it.
 * @param {string} dependency
 * @param {string} command
 * @returns {string}
 */
export function binOf(dependency, command) {
  const manifest = createRequire(import.meta.url).resolve(`${dependency}/package.json`);
  const { bin } = JSON.parse(readFileSync(manifest, "utf8"));
  return join(dirname(manifest), typeof bin === "string" ? bin : bin[command]);
}
