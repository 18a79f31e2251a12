// Compiles every kernel with nvcc, and fails on any warning or register spill.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buildFolder, buildTarget } from "./lib/addons.js";
import { compileCudaAddon } from "./lib/cuda.js";
import { readKernelReport } from "./lib/kernel-report.js";
import { fail } from "./lib/process.js";

/** @param {string} path */
const readLog = (path) => readKernelReport(readFileSync(path, "utf8"));

const outcome = compileCudaAddon();
if (outcome === "skipped") fail("checking the kernels needs Linux and nvcc, and KETWORK_CUDA unset.");
if (outcome === "failed" || !buildTarget("ketwork_cuda_canary")) fail("nvcc failed; the cause is above.");

const canary = readLog(join(buildFolder, "cuda", "canary.cu.o.log"));
if (canary.warnings.length === 0 || canary.spills.length === 0) {
  fail("the check is blind: it missed the warning or the spill in tests/native/cuda/canary.cu.");
}

const logs = readFileSync(join(buildFolder, "cuda", "logs.txt"), "utf8");
const reports = logs.trim().split("\n").map(readLog);
const faults = reports.flatMap(({ warnings, spills }) => [...warnings, ...spills]);
if (faults.length > 0) fail(`the kernels do not compile cleanly:\n${faults.join("\n")}`);

const kernels = reports.reduce((sum, report) => sum + report.kernels, 0);
console.log(`${kernels} kernels, counting each architecture, compile with no warning and no spill.`);
