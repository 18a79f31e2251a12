// Writes the code of each entry point and command into `dist`.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { build } from "rolldown";
import { root } from "./lib/process.js";

const require = createRequire(import.meta.url);
const manifest = require("../package.json");

const entries = [...Object.values(manifest.exports), ...Object.values(manifest.bin)]
  .filter((path) => path.endsWith(".js"))
  .map((path) => path.replace(/^(\.\/)?dist\/|\.js$/g, ""));

/**
 * Carries zod's licence along with its code.
 * @type {import("rolldown").Plugin}
 */
const zodLicense = {
  name: "zod-license",
  generateBundle() {
    const source = readFileSync(join(dirname(require.resolve("zod/package.json")), "LICENSE"));
    this.emitFile({ type: "asset", fileName: "LICENSE.zod", source });
  },
};

const LOCALES = 'export * as locales from "../locales/index.js";';
const LAZY_LOCALES = `
  const loadLocales = () => process.getBuiltinModule("node:module").createRequire(import.meta.url)("zod/locales");
  export const locales = new Proxy({}, { get: (_, name) => loadLocales()[name] });`;

/**
 * zod's translations are a fifth of all the code. They come from the installed zod if a plugin asks for one.
 * @type {import("rolldown").Plugin}
 */
const lazyLocales = {
  name: "lazy-zod-locales",
  transform: { filter: { code: LOCALES }, handler: (code) => code.replace(LOCALES, LAZY_LOCALES) },
};

// Most of an import's time goes to opening modules one by one, so the sources and zod are joined into a few files.
// Entry points share chunks, and so share one registry.
await build({
  cwd: root,
  input: Object.fromEntries(entries.map((entry) => [entry, `${entry}.ts`])),
  external: Object.keys(manifest.dependencies)
    .filter((name) => name !== "zod")
    .map((name) => new RegExp(`^${name}(/|$)`)),
  platform: "node",
  transform: { target: "node20" },
  plugins: [zodLicense, lazyLocales],
  // Plugins import core by its barrels. Without this, every entry point would load all that those list.
  treeshake: { moduleSideEffects: (id) => !/[\\/](core|native|plugins)[\\/]/.test(id.slice(root.length - 1)) },
  output: {
    dir: "dist",
    chunkFileNames: "chunks/[name].js",
    comments: false,
    // What nearly every entry point loads is one file.
    codeSplitting: { groups: [{ name: "shared", minShareCount: Math.ceil(0.75 * entries.length) }] },
  },
});
