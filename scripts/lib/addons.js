import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { binOf, fail, root, succeeds } from "./process.js";

const buildFolder = join(root, "build");
const builtAddons = join(buildFolder, "Release");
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

/** Compiles whatever has changed. */
export function buildAddons() {
  discardUnusableBuild();
  const jobs = process.env.CMAKE_BUILD_PARALLEL_LEVEL || String(availableParallelism());
  const args = [binOf("cmake-js", "cmake-js"), "build", "--parallel", jobs, "--log-level", "error"];
  // Where ccache is in use, these let copies of the package in different folders share its entries.
  if (succeeds(process.execPath, args, { CCACHE_BASEDIR: root, CCACHE_NOHASHDIR: "1" })) return;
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
 * @returns {boolean}
 */
export function packedAddonLoads() {
  const args = ["--eval", "require(process.argv[1])", join(packedAddons, "ketwork.node")];
  return spawnSync(process.execPath, args, { stdio: "ignore" }).status === 0;
}

export function discardPackedAddons() {
  rmSync(packedAddons, { recursive: true, force: true });
}
