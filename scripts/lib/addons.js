import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { binOf, fail, root, succeeds } from "./process.js";

export const buildFolder = join(root, "build");
export const builtAddons = join(buildFolder, "Release");
const packedAddons = join(root, "prebuilds", `${process.platform}-${process.arch}`);

/** CMake cannot go on from a folder that was moved, or whose set-up failed, and cmake-js would not set it up again. */
function discardUnusableBuild() {
  const cache = join(buildFolder, "CMakeCache.txt");
  if (!existsSync(cache)) return;
  const home = /^CMAKE_HOME_DIRECTORY:INTERNAL=(.*)$/m.exec(readFileSync(cache, "utf8"))?.[1];
  const isHere = home !== undefined && existsSync(home) && realpathSync(home) === realpathSync(root);
  if (isHere && existsSync(join(buildFolder, "cmake_install.cmake"))) return;
  rmSync(buildFolder, { recursive: true, force: true });
}

/** @param {string[]} args */
function runCmakeJs(args) {
  discardUnusableBuild();
  const command = [binOf("cmake-js", "cmake-js"), ...args, "--log-level", "error"];
  // Where ccache is in use, these let copies of the package in different folders share its entries.
  return succeeds(process.execPath, command, { CCACHE_BASEDIR: root, CCACHE_NOHASHDIR: "1" });
}

/**
 * @param {Record<string, string>} settings CMake's cache variables.
 * @returns {boolean}
 */
export function configure(settings) {
  return runCmakeJs(["configure", ...Object.entries(settings).map(([name, value]) => `--CD${name}=${value}`)]);
}

/**
 * @param {string} target
 * @returns {boolean}
 */
export function buildTarget(target) {
  const jobs = process.env.CMAKE_BUILD_PARALLEL_LEVEL || String(availableParallelism());
  return runCmakeJs(["build", "--target", target, "--parallel", jobs]);
}

/** Compiles whatever has changed, apart from CUDA. */
export function buildAddons() {
  if (buildTarget("all")) return;
  fail(
    "the native addon did not build; the cause is above. It needs CMake 3.21 or later and a C++20 compiler " +
      "(Debian: `apt-get install cmake g++ make`; macOS: `xcode-select --install` and `brew install cmake`).",
  );
}

/** Copies the addons to where the tarball carries them. Those named `*-test.node` serve only the tests. */
export function stageAddons() {
  rmSync(dirname(packedAddons), { recursive: true, force: true });
  mkdirSync(packedAddons, { recursive: true });
  for (const name of readdirSync(builtAddons)) {
    if (name.endsWith(".node") && !name.endsWith("-test.node")) {
      copyFileSync(join(builtAddons, name), join(packedAddons, name));
    }
  }
}

/**
 * Tried in a process of its own, because an addon from another system may crash the one that loads it.
 * @param {string} name
 * @returns {boolean}
 */
export function packedAddonLoads(name) {
  const args = ["--eval", "require(process.argv[1])", join(packedAddons, `${name}.node`)];
  return spawnSync(process.execPath, args, { stdio: "ignore" }).status === 0;
}

export function discardPackedAddons() {
  rmSync(packedAddons, { recursive: true, force: true });
}
