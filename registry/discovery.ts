import { existsSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { z } from "zod";
import {
  checkApiVersion,
  checkOptions,
  functionSchema,
  getDefaultRuntime,
  type JobOptions,
  jobOptions,
  KetworkError,
  messageOf,
  type Plugin,
  runJob,
} from "../core/extension/index.js";
import { readText } from "../core/io/index.js";
import { loadPlugin } from "./load-plugin.js";

export interface DiscoveryOptions extends JobOptions {
  /** The application is the nearest package.json in this folder or above it. By default the working folder. */
  readonly directory?: string;
  /** Is told of each package that fails, and the others are still loaded. Without it, a failure rejects. */
  readonly onError?: (error: KetworkError) => void;
}

const optionsSchema = z.object({
  ...jobOptions,
  directory: z.string().min(1).optional(),
  onError: functionSchema<(error: KetworkError) => void>().optional(),
});

/** The `ketwork` field of a plugin's package.json. Keys that a later release adds are passed over. */
const fieldSchema = z.object({ apiVersion: z.unknown().optional(), plugin: z.string().startsWith("./").optional() });

const DEPENDENCY_LISTS = ["dependencies", "optionalDependencies", "devDependencies"];

function nearestManifest(directory: string): string | undefined {
  const path = join(directory, "package.json");
  if (existsSync(path)) return path;
  return dirname(directory) === directory ? undefined : nearestManifest(dirname(directory));
}

async function readManifest(path: string): Promise<Record<string, unknown>> {
  const text = await readText(path);
  try {
    return Object(JSON.parse(text));
  } catch (cause) {
    throw new KetworkError("PARSE_ERROR", `"${path}" is not JSON (${messageOf(cause)}). Mend it.`, { cause });
  }
}

async function dependenciesOf(application: string): Promise<string[]> {
  const manifest = await readManifest(application);
  return [...new Set(DEPENDENCY_LISTS.flatMap((list) => Object.keys(Object(manifest[list]))))].sort();
}

/** Undefined for a package that is no plugin, or is not installed. Only a plugin for this API has its code run. */
async function loadDependency(name: string, application: string): Promise<Plugin | undefined> {
  // The package's `exports` may hide its package.json, so this looks in the folders where Node would.
  const folders = createRequire(application).resolve.paths(name) ?? [];
  const folder = folders.find((candidate) => existsSync(join(candidate, name, "package.json")));
  if (folder === undefined) return undefined;
  const path = join(folder, name, "package.json");
  const field = (await readManifest(path)).ketwork;
  if (field === undefined) return undefined;

  const { data } = fieldSchema.safeParse(field);
  if (!data) {
    const expected = '{ "apiVersion": 1 }, with "plugin": "./FILE.js" if the plugin is not the main export';
    throw new KetworkError("INVALID_PLUGIN", `The "ketwork" field in "${path}" must be ${expected}.`);
  }
  if (data.apiVersion !== undefined) checkApiVersion(name, data.apiVersion);
  return loadPlugin(data.plugin ? join(folder, name, data.plugin) : name, folder);
}

function blame(culprit: string, thrown: unknown): KetworkError {
  const code = thrown instanceof KetworkError ? thrown.code : "PLUGIN_FAILED";
  return new KetworkError(code, `${culprit} was not loaded. ${messageOf(thrown)}`, { cause: thrown });
}

/**
 * Uses the plugins among the application's own dependencies, in order of name, and returns them. A plugin is a package
 * with a `ketwork` field in its package.json. The dependencies of dependencies are not looked at.
 */
export async function discoverPlugins(options?: DiscoveryOptions): Promise<Plugin[]> {
  const checked = checkOptions(optionsSchema, options, "discoverPlugins");
  const { directory = ".", runtime = getDefaultRuntime(), onError } = checked;
  if (!statSync(directory, { throwIfNoEntry: false })?.isDirectory()) {
    throw new KetworkError("FILE_ERROR", `There is no folder "${directory}" to discover plugins in. Check the path.`);
  }
  const fail = (culprit: string, thrown: unknown): [] => {
    if (!onError) throw blame(culprit, thrown);
    onError(blame(culprit, thrown));
    return [];
  };
  return runJob("discoverPlugins", checked, async (job) => {
    const application = nearestManifest(resolve(directory));
    if (application === undefined) return [];
    const names = await dependenciesOf(application).catch((error) => fail("The list of dependencies", error));
    const plugins: Plugin[] = [];
    for (const [index, name] of names.entries()) {
      await job.checkpoint();
      try {
        const plugin = await loadDependency(name, application);
        if (plugin === undefined) continue;
        runtime.use(plugin);
        plugins.push(plugin);
      } catch (error) {
        fail(`The dependency "${name}"`, error);
      }
      job.onProgress((index + 1) / names.length);
    }
    return plugins;
  });
}
