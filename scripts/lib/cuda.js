import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { buildFolder, buildTarget, builtAddons, configure } from "./addons.js";
import { fail } from "./process.js";

/** @returns {{ nvcc: string, home: string } | undefined} */
function findToolkit() {
  const { CUDACXX, CUDA_PATH } = process.env;
  const candidates = CUDACXX ? [CUDACXX] : ["nvcc", join(CUDA_PATH || "/usr/local/cuda", "bin", "nvcc")];
  for (const nvcc of candidates) {
    // A dry run names the toolkit's folder, even when nvcc is a link or a wrapper.
    const { status, stderr } = spawnSync(nvcc, ["--dryrun", "-c", "any.cu"], { encoding: "utf8" });
    if (status === 0) return { nvcc, home: resolve(/^#\$ TOP=(.*)$/m.exec(stderr)?.[1] ?? "/usr") };
  }
  return undefined;
}

/**
 * The newest is the first of its generation, whose code also runs on the rest: sm_120 on sm_121.
 * @param {string} nvcc
 * @returns {number[]}
 */
function chooseArchitectures(nvcc) {
  const asked = process.env.KETWORK_CUDA_ARCHITECTURES?.match(/\d+/g);
  if (asked) return asked.map(Number).sort((left, right) => left - right);
  const listed = spawnSync(nvcc, ["--list-gpu-code"], { encoding: "utf8" }).stdout.match(/\d+/g) ?? [];
  const newest = Math.max(90, ...listed.map((code) => Math.floor(Number(code) / 10) * 10));
  return [...new Set([80, 90, newest])];
}

/** @returns {"built" | "skipped" | "failed"} */
export function compileCudaAddon() {
  const toolkit = process.platform === "linux" && process.env.KETWORK_CUDA !== "off" && findToolkit();
  if (!toolkit) return "skipped";
  const settings = {
    KETWORK_NVCC: toolkit.nvcc,
    KETWORK_CUDA_ROOT: toolkit.home,
    KETWORK_CUDA_ARCHITECTURES: chooseArchitectures(toolkit.nvcc).join(","),
  };
  const cacheFile = join(buildFolder, "CMakeCache.txt");
  const cache = existsSync(cacheFile) ? readFileSync(cacheFile, "utf8") : "";
  const isCurrent = Object.entries(settings).every(([name, value]) => cache.includes(`${name}:STRING=${value}\n`));
  if ((isCurrent || configure(settings)) && buildTarget("ketwork_cuda")) return "built";
  // An addon from older sources must not be taken for this one.
  rmSync(join(builtAddons, "ketwork_cuda.node"), { force: true });
  return "failed";
}

export function buildCudaAddon() {
  const outcome = compileCudaAddon();
  if (outcome === "failed") fail("the CUDA addon did not build; the cause is above. KETWORK_CUDA=off skips it.");
  if (outcome === "skipped") console.error("ketwork: no CUDA addon: it needs Linux and nvcc, and KETWORK_CUDA unset.");
}

/** For installing, which CUDA must never make fail. */
export function buildCudaAddonIfPossible() {
  if (compileCudaAddon() === "failed") {
    console.error("ketwork: the CUDA addon did not build; the cause is above. Everything will run on the CPU.");
  }
}

export function buildEmulatedAddon() {
  if (process.platform !== "linux") return;
  if (!buildTarget("ketwork_cuda_emulated")) fail("the emulated CUDA addon did not build; the cause is above.");
}
