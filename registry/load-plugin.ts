import { statSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { blamePlugin, KetworkError, messageOf, type Plugin } from "../core/extension/index.js";

/** Looks where an `import` written in `directory` would, and not beside this package, which may be global. */
async function locate(specifier: string, directory: string): Promise<string> {
  const path = resolve(directory, specifier);
  if (statSync(path, { throwIfNoEntry: false })?.isFile()) return pathToFileURL(path).href;
  const { moduleResolve } = await import("import-meta-resolve");
  const from = (folder: string): string => moduleResolve(specifier, pathToFileURL(join(folder, "/"))).href;
  try {
    return from(directory);
  } catch (error) {
    // Node reads a package.json that starts with a byte-order mark, and this library does not.
    // From node_modules it is not read.
    if (Object(error).code === "ERR_INVALID_PACKAGE_CONFIG") return from(join(directory, "node_modules"));
    throw error;
  }
}

/** Imports a file or an installed package, and returns its default export. */
export async function loadPlugin(specifier: string, directory: string): Promise<Plugin> {
  const url = await locate(specifier, directory).catch((cause: unknown) => {
    const cure = "Give a file, or a package that is installed and built.";
    const message = `Cannot find the plugin "${specifier}" (${messageOf(cause)}). ${cure}`;
    throw new KetworkError("UNKNOWN_NAME", message, { cause });
  });
  const exported: { default?: Plugin & { default?: Plugin } } = await import(url).catch((cause: unknown) => {
    throw blamePlugin(`Cannot load the plugin "${specifier}"`, cause);
  });
  // TypeScript compiled to CommonJS nests its default export.
  const plugin = exported.default?.default ?? exported.default;
  if (plugin) return plugin;
  const message = `The module "${specifier}" has no default export. End it with \`export default definePlugin(...)\`.`;
  throw new KetworkError("INVALID_PLUGIN", message);
}
