import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import base from "../../../vitest.config.js";
import { emulatedTests } from "../../support/emulated-tests.js";
import { testProjects } from "../../support/test-projects.js";

const root = fileURLToPath(new URL("../../..", import.meta.url));
const build = join(root, "build", "sanitized");

const [, compiler] = /^CMAKE_CXX_COMPILER:\w+=(.*)$/m.exec(readFileSync(join(build, "CMakeCache.txt"), "utf8"));
const libraryOf = (name) => execFileSync(compiler, [`-print-file-name=${name}`], { encoding: "utf8" }).trim();

/** For the workers, and the processes that they start. Vitest's own process has no need to be slowed. */
const env = {
  KETWORK_ADDON: join(build, "Release", "ketwork.node"),
  // The sanitizer must come first, and can follow an exception only if it finds the C++ library as it starts.
  LD_PRELOAD: `${libraryOf("libasan.so")}:${libraryOf("libstdc++.so")}`,
  // Node frees little at exit, so leaks are left to the tests of flat memory. No test expects status 86.
  ASAN_OPTIONS: "detect_leaks=0:malloc_context_size=8:quarantine_size_mb=64:exitcode=86",
  UBSAN_OPTIONS: "print_stacktrace=1:exitcode=86",
};

// The emulator instruments the kernels in its own way, which excludes the address sanitizer's.
const emulated = emulatedTests(root);
const FOLDERS = /^tests\/(core|formats|hardening|native|plugins)\//;
const TYPESCRIPT_TOPICS = /^tests\/core\/(extension|io|operators|plot|circuits\/qasm)\//;
const isWanted = (path) => FOLDERS.test(path) && !TYPESCRIPT_TOPICS.test(path) && !emulated.includes(path);

const files = process.env.KETWORK_FAULT
  ? { include: ["tests/native/sanitizers/fault.trial.ts"], projects: undefined }
  : { projects: testProjects(root, isWanted) };

export default defineConfig({ ...base, root, test: { ...base.test, ...files, env, testTimeout: 300_000 } });
