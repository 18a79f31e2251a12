import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "../lib/process.js";

/**
 * An entry point of the built package.
 * @typedef {object} Entry
 * @property {string} specifier What users import: "ketwork/qec".
 * @property {string} name The name of its files: "qec".
 * @property {string} declarations The path of its `.d.ts`.
 * @property {Record<string, unknown>} values What it exports at run time.
 */

/** @type {{ exports: Record<string, string> }} */
const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

/** @type {Entry[]} */
export const entries = await Promise.all(
  Object.entries(manifest.exports)
    .filter(([, path]) => path.endsWith(".js"))
    .map(async ([subpath, path]) => ({
      specifier: `ketwork${subpath.slice(1)}`,
      name: basename(path, ".js"),
      declarations: join(root, path.replace(/\.js$/, ".d.ts")),
      values: await import(pathToFileURL(join(root, path)).href),
    })),
);

/** How a user's compiler reads the declarations. */
export const compilerOptions = {
  target: "ES2022",
  module: "NodeNext",
  strict: true,
  types: ["node"],
  typeRoots: [join(root, "node_modules", "@types")],
};
