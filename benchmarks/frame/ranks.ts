import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const cli = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const MPIRUN = "mpirun.openmpi";
/** They keep the ranks to this machine's shared memory, and let the system place them as it does threads. */
const MPIRUN_FLAGS = ["--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "--mca", "btl", "self,vader"];

export interface Launch {
  /** Without it there is no launcher. */
  readonly ranks?: number;
  readonly threads: number;
  readonly nodeFlags?: readonly string[];
}

export interface RunReport {
  readonly seconds: number;
  readonly expectation: number;
  readonly stderr: string;
}

/** `ketwork run`, under Open MPI. */
export function runOnRanks(args: readonly string[], { ranks, threads, nodeFlags = [] }: Launch): RunReport {
  const launcher = ranks === undefined ? [] : [MPIRUN, ...MPIRUN_FLAGS, "-n", String(ranks)];
  const [program, ...rest] = [...launcher, process.execPath, ...nodeFlags, cli, "run", ...args, "--json"];
  const env = { ...process.env, KETWORK_THREADS: String(threads) };
  const { status, stdout, stderr, error } = spawnSync(program, rest, { env, encoding: "utf8" });
  if (status !== 0) throw new Error(`${program} failed: ${error?.message ?? stderr}`);
  return { ...JSON.parse(stdout), stderr };
}
