import { spawn, spawnSync } from "node:child_process";
import { join } from "node:path";
import { KetworkError, throwIfAborted } from "../../../core/extension/index.js";
import { packageRoot } from "../../../native/addon.js";

const FIND_PYSCF = "import importlib.util, sys; sys.exit(importlib.util.find_spec('pyscf') is None)";
const PROBE_TIMEOUT_MS = 20_000;
const KEPT_MESSAGE_LENGTH = 2000;

const python = (): string => process.env.KETWORK_PYTHON || "python3";

function scriptPath(): string {
  const root = packageRoot();
  return join(root, "plugins", "chemistry-drivers", "pyscf", "driver.py");
}

export function pyscfAvailability(): true | string {
  const { error, status } = spawnSync(python(), ["-c", FIND_PYSCF], { stdio: "ignore", timeout: PROBE_TIMEOUT_MS });
  if (status === 0) return true;
  const cause = error ? `"${python()}" cannot be run (${error.message})` : `"${python()}" has no PySCF`;
  return `${cause}. Run \`pip install pyscf\`, or name another Python in KETWORK_PYTHON.`;
}

/** Runs driver.py with `input` on its standard input, and gives its output. It settles once the process has ended. */
export async function runScript(input: string, signal: AbortSignal | undefined): Promise<Buffer> {
  const threads = process.env.KETWORK_THREADS ? { OMP_NUM_THREADS: process.env.KETWORK_THREADS } : {};
  const child = spawn(python(), ["-B", scriptPath()], { env: { ...process.env, ...threads }, signal });
  const output: Buffer[] = [];
  let messages = "";
  child.stdout.on("data", (piece: Buffer) => output.push(piece));
  child.stderr.on("data", (piece: Buffer) => {
    messages = (messages + piece).slice(-KEPT_MESSAGE_LENGTH);
  });
  child.on("error", (error) => {
    messages += error.message;
  });
  // A Python that ends before it has read its input says why on its standard error.
  child.stdin.on("error", () => {});
  child.stdin.end(input);
  const ending = await new Promise((resolve) => child.on("close", (status, killer) => resolve(status ?? killer)));
  throwIfAborted(signal);
  if (ending === 0) return Buffer.concat(output);
  const lastLine = messages.trim().split("\n").at(-1);
  throw new KetworkError("PLUGIN_FAILED", `PySCF's Python ended with ${ending}: ${lastLine}`, { cause: messages });
}
