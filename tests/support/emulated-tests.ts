import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export function testFiles(root: string): string[] {
  return readdirSync(join(root, "tests"), { recursive: true, encoding: "utf8" })
    .map((name) => join("tests", name).replaceAll("\\", "/"))
    .filter((path) => path.endsWith(".test.ts"))
    .sort();
}

/** The test files under `root` that use the CUDA emulator. */
export function emulatedTests(root: string): string[] {
  return testFiles(root).filter((path) => readFileSync(join(root, path), "utf8").includes("useCudaEmulator("));
}

/** The test files under `root` that `platform` cannot run, because the CUDA emulator needs Linux. */
export function testsNeedingEmulator(root: string, platform: string): string[] {
  return platform === "linux" ? [] : emulatedTests(root);
}
