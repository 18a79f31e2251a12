import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { type ErrorCode, KetworkError, messageOf } from "../core/extension/index.js";

interface Addon {
  setErrorFactory(factory: (code: ErrorCode, message: string, line?: number) => Error): void;
}

export interface NativeInfo {
  /** The file that was loaded. */
  readonly path: string;
  readonly simd: "baseline" | "avx2" | "avx512";
  readonly threads: number;
  /** Bytes, within the limits of the process's control group. */
  readonly totalMemory: number;
  readonly availableMemory: number;
}

interface Machine {
  info(): Omit<NativeInfo, "path">;
  setThreadCount(count: number): void;
}

/** This file runs from `native/` under a test runner, and from `dist/chunks/` once compiled. */
export function packageRoot(): string {
  // A CommonJS bundle has no `import.meta.url`.
  const folders = import.meta.url ? ["..", "../.."].map((up) => resolve(fileURLToPath(import.meta.url), "..", up)) : [];
  const root = folders.find((folder) => existsSync(join(folder, "native", "include", "ketwork_state.h")));
  if (root) return root;
  throw new KetworkError(
    "UNAVAILABLE",
    "Ketwork's code is running away from its package, so it cannot find its native addons. " +
      'Mark "ketwork" as external in the bundler, and install it beside the bundle.',
  );
}

export interface LoadedAddon {
  readonly path: string;
  readonly exports: object;
}

/** Loads the first of the files that will load, and otherwise says why each does not. */
function loadFirstAddon(paths: readonly string[], title: string, cure: string): LoadedAddon {
  const failures: string[] = [];
  for (const path of paths) {
    try {
      const addon: Addon = createRequire(import.meta.url)(path);
      addon.setErrorFactory((code, message, line) => new KetworkError(code, message, { line }));
      return { path, exports: addon };
    } catch (error) {
      failures.push(messageOf(error));
    }
  }
  const cause = failures.length > 0 ? `does not load (${failures.join("; ")})` : "has not been built";
  throw new KetworkError("UNAVAILABLE", `${title} ${cause}. ${cure}`);
}

/** Loads the file that the environment's `variable` names, or else `<name>.node`: one built here, or the package's. */
export function loadAddon(name: string, variable: string, needs = "CMake and a C++20 compiler"): LoadedAddon {
  const chosen = process.env[variable];
  if (chosen) {
    return loadFirstAddon([resolve(chosen)], `The file in ${variable}`, "Correct that variable, or unset it.");
  }
  const root = packageRoot();
  const folders = [join(root, "build", "Release"), join(root, "prebuilds", `${process.platform}-${process.arch}`)];
  return loadFirstAddon(
    folders.map((folder) => join(folder, `${name}.node`)).filter(existsSync),
    `The native addon ${name}.node`,
    `Install ${needs}, then run \`npm rebuild ketwork --ignore-scripts=false\` with its script approved, ` +
      "or `npm run build` in a checkout.",
  );
}

let cpuAddon: LoadedAddon | undefined;

function loadCpuAddon(): LoadedAddon {
  cpuAddon ??= loadAddon("ketwork", "KETWORK_ADDON");
  return cpuAddon;
}

/** For the `available` of a plugin that needs the CPU addon: true, or else why not. */
export function addonAvailability(): true | string {
  try {
    loadCpuAddon();
    return true;
  } catch (error) {
    return messageOf(error);
  }
}

/** One domain's functions in the CPU addon, which is loaded on first use. Each domain's loader states their types. */
export function nativeDomain<Functions>(name: string): Functions {
  return Reflect.get(loadCpuAddon().exports, name);
}

export function nativeInfo(): NativeInfo {
  return { path: loadCpuAddon().path, ...nativeDomain<Machine>("machine").info() };
}

/** Holds for the whole process, its worker threads included. */
export function setThreadCount(count: number): void {
  nativeDomain<Machine>("machine").setThreadCount(count);
}
