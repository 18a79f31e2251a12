import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Measurement, PythonPeer } from "./row.js";

const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

/** A Python with the packages of `peers/<list>.txt`, which are installed on first use. */
function pythonWith(list: string): string {
  const given = process.env[list === "requirements" ? "KETWORK_BENCH_PYTHON" : "KETWORK_BENCH_CUDAQ_PYTHON"];
  if (given) return given;
  const wanted = pathOf(`../peers/${list}.txt`);
  const folder = pathOf(`../../build/peers/${list}`);
  const installed = join(folder, "requirements.txt");
  if (!existsSync(installed) || readFileSync(installed, "utf8") !== readFileSync(wanted, "utf8")) {
    console.error(`Installing the peers in ${folder}`);
    execFileSync("python3", ["-m", "venv", folder], { stdio: "inherit" });
    execFileSync(join(folder, "bin", "pip"), ["install", "--quiet", "--requirement", wanted], { stdio: "inherit" });
    copyFileSync(wanted, installed);
  }
  return join(folder, "bin", "python");
}

function measureIn(program: string, args: readonly string[], input: unknown, threads: number): Measurement {
  const count = String(threads);
  // A pinned core type would slow the peers' BLAS.
  const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, ...inherited } = process.env;
  const env = { ...inherited, KETWORK_THREADS: count, OMP_NUM_THREADS: count, OPENBLAS_NUM_THREADS: count };
  const output = execFileSync(program, args, {
    input: JSON.stringify(input),
    env,
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  return JSON.parse(output.trim().split("\n").at(-1) ?? "");
}

/** `names` are the suite, the row and, for a local peer, its label. */
export function measureInNode(names: readonly string[], job: unknown, threads: number): Measurement {
  return measureIn(process.execPath, [...process.execArgv, pathOf("measure.ts"), ...names], job, threads);
}

export function measureInPython(peer: PythonPeer, job: unknown, threads: number): Measurement {
  // CUDA-Q's requirements clash with the other peers', so it has an environment of its own.
  const python = pythonWith(peer.module === "peer_cudaq" ? "cudaq-requirements" : "requirements");
  return measureIn(python, ["-B", pathOf("../peers/measure.py")], { peer, job }, threads);
}
