import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { afterAll } from "vitest";
import { projectRoot } from "./cli.js";

/** Compiles a C file of the project into a shared library, in a folder that lasts as long as the test file. */
export function buildLibrary(source: string): string {
  const folder = mkdtempSync(join(tmpdir(), "ketwork-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const library = join(folder, basename(source).replace(/\.c$/, ".so"));
  const flags = ["-std=c99", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", "-I", "native/include"];
  execFileSync("cc", [...flags, source, "-o", library], { cwd: projectRoot });
  return library;
}
