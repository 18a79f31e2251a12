import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { projectRoot } from "./cli.js";
import { isInstalled, launchers } from "./launchers.js";

const threadLauncher = fileURLToPath(new URL("./thread-ranks.js", import.meta.url));

/** Runs Node with `args` on several ranks. The launcher "threads" needs no MPI, and takes a script as `args[0]`. */
export function launch({ launcher, ranks, args, env = {}, seconds = 100 }) {
  const start = launcher === "threads" ? [process.execPath, threadLauncher] : launchers[launcher].command;
  const [program, ...rest] = [...start, String(ranks), ...(launcher === "threads" ? [] : [process.execPath]), ...args];
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("KETWORK_LOG"));
  const child = spawn(program, rest, {
    cwd: projectRoot,
    env: { ...Object.fromEntries(inherited), ...launchers[launcher]?.env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
    timeout: seconds * 1000,
  });
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (text) => (output.stdout += text));
  child.stderr.on("data", (text) => (output.stderr += text));
  return new Promise((resolve, reject) => {
    child.on("error", reject);
    child.on("close", (status) =>
      child.killed
        ? reject(new Error(`The ranks hung.\n${output.stdout}${output.stderr}`))
        : resolve({ status, ...output }),
    );
  });
}

/** `test`, or a skipped one where that MPI is not installed. */
export const testWith = (launcher) => test.skipIf(launcher !== "threads" && !isInstalled(launcher));

/** One test for each launch of a script that calls `checkOnRanks`. */
export function describeOnRanks(script, launches, { env = {} } = {}) {
  for (const { launcher, ranks, env: ownEnv } of launches) {
    const name = `${fileURLToPath(script).split("/").at(-1)} on ${launcher}, ${ranks} rank${ranks === 1 ? "" : "s"}`;
    testWith(launcher)(name, async () => {
      const args = [fileURLToPath(script)];
      const { status, stdout, stderr } = await launch({ launcher, ranks, args, env: { ...env, ...ownEnv } });
      expect(status, `${stdout}${stderr}`).toBe(0);
      expect(stdout).toMatch(new RegExp(`^[1-9]\\d* checks passed on ${ranks} ranks$`, "m"));
    });
  }
}
