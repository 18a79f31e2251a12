import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import manifest from "./package.json" with { type: "json" };
import { testsNeedingEmulator } from "./tests/support/emulated-tests.js";
import { isInstalled, launchers } from "./tests/support/launchers.js";
import { testProjects } from "./tests/support/test-projects.js";

/** Tests import the package by name, as users do, and get the sources of each entry point. */
const alias = Object.entries(manifest.exports).map(([entry, built]) => ({
  find: new RegExp(`^${manifest.name}${entry.slice(1)}$`),
  replacement: fileURLToPath(new URL(built.replace("./dist/", "./").replace(/\.js$/, ".ts"), import.meta.url)),
}));

/** Many tests start threads or ranks of their own. */
const MOST_WORKERS = 8;

const root = fileURLToPath(new URL(".", import.meta.url));
const skipped = testsNeedingEmulator(root, process.platform);
if (skipped.length > 0) console.warn(`Skipped, because the CUDA emulator needs Linux:\n  ${skipped.join("\n  ")}`);

for (const [name, { command }] of Object.entries(launchers)) {
  if (!isInstalled(name)) console.warn(`Skipped, because ${command[0]} is not installed: every test "on ${name}".`);
}

export default defineConfig({
  resolve: { alias },
  oxc: { decorator: { legacy: true }, target: "node20" },
  test: {
    projects: testProjects(root, (path) => !skipped.includes(path)),
    maxWorkers: Math.min(availableParallelism(), MOST_WORKERS),
    testTimeout: 120_000,
  },
});
