import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The test files under `root` that `platform` cannot run, because the CUDA emulator needs Linux. */
export function testsNeedingEmulator(root: string, platform: string): string[] {
  if (platform === "linux") return [];
  return readdirSync(join(root, "tests"), { recursive: true, encoding: "utf8" })
    .map((name) => join("tests", name).replaceAll("\\", "/"))
    .filter((path) => path.endsWith(".test.ts") && readFileSync(join(root, path), "utf8").includes("useCudaEmulator("))
    .sort();
}
