import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const projectRoot = fileURLToPath(new URL("../..", import.meta.url));
export const cliPath = `${projectRoot}dist/cli/main.js`;

/** Runs Node in the project's folder, where "ketwork" is the built package. */
export function node(args, { cwd = projectRoot, env = {}, input = "" } = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("KETWORK_LOG"));
  const options = { cwd, env: { ...Object.fromEntries(inherited), ...env }, input, maxBuffer: 2 ** 28 };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, options);
  return { status, stdout: stdout.toString(), stderr: stderr.toString() };
}

/** Runs the built command line. */
export function ketwork(args, options = {}) {
  return node([cliPath, ...args], options);
}

/** Runs an ES module, given as text, against the built package. */
export function runModule(source, options = {}) {
  return node(["--input-type=module"], { ...options, input: source });
}
