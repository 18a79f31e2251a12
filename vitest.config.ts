import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import manifest from "./package.json" with { type: "json" };

/** Tests import the package by name, as users do, and get the sources of each entry point. */
const alias = Object.entries(manifest.exports).map(([entry, built]) => ({
  find: new RegExp(`^${manifest.name}${entry.slice(1)}$`),
  replacement: fileURLToPath(new URL(built.replace("./dist/", "./").replace(/\.js$/, ".ts"), import.meta.url)),
}));

export default defineConfig({
  resolve: { alias },
  oxc: { decorator: { legacy: true }, target: "node20" },
  test: {
    include: ["tests/**/*.test.ts"],
    testTimeout: 120_000,
  },
});
