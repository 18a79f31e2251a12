import { z } from "zod";
import { KetworkError, showValue } from "./errors.js";
import { functionSchema, isRecord } from "./options.js";
import { checkDefinition, PointProvision, PROVISION_BRAND, type Provision, ServiceProvision } from "./provision.js";

const API_VERSION = 1;

export interface Plugin {
  /** Usually the name of its npm package. */
  readonly name: string;
  readonly apiVersion: typeof API_VERSION;
  readonly provides: readonly Provision[];
  /** Called when a runtime that uses the plugin is disposed of. */
  readonly teardown?: () => void;
}

const pluginSchema = z.object({
  name: z.string().min(1),
  apiVersion: z.literal(API_VERSION),
  provides: z.array(z.unknown()),
  teardown: functionSchema<() => void>().optional(),
});

function checkProvision(provision: unknown, pluginName: string): PointProvision | ServiceProvision {
  if (provision instanceof PointProvision || provision instanceof ServiceProvision) return provision;
  const origin: unknown = Object(provision)[PROVISION_BRAND];
  const message = origin
    ? `The plugin "${pluginName}" was made with a second copy of ketwork (${origin}); ` +
      `this one is ${import.meta.url}. ` +
      "Make ketwork a peer dependency of the plugin, run `npm dedupe`, and start the command line with `npx`."
    : `The plugin "${pluginName}" lists ${showValue(provision)} in \`provides\`. ` +
      "Each entry must come from an extension point's `provide`, or from `provideService`.";
  throw new KetworkError("INVALID_PLUGIN", message);
}

export function checkApiVersion(pluginName: string, apiVersion: unknown): void {
  if (apiVersion === API_VERSION) return;
  throw new KetworkError(
    "INVALID_PLUGIN",
    `The plugin "${pluginName}" has apiVersion ${showValue(apiVersion)}, and this ketwork takes ${API_VERSION}. ` +
      "Install versions of the two that match.",
  );
}

/** Checks the plugin, without running any of its code, and returns what it provides. */
export function provisionsOf(plugin: unknown): (PointProvision | ServiceProvision)[] {
  if (!isRecord(plugin) || typeof plugin.name !== "string") {
    const message = `Expected a plugin, as definePlugin returns, but got ${showValue(plugin)} with no \`name\`.`;
    throw new KetworkError("INVALID_PLUGIN", message);
  }
  checkApiVersion(plugin.name, plugin.apiVersion);
  const { name, provides } = checkDefinition(pluginSchema, plugin, `the plugin "${plugin.name}"`);
  return provides.map((provision) => checkProvision(provision, name));
}

/** Checks a plugin's definition. Nothing is registered until the plugin is passed to `use`. */
export function definePlugin(plugin: Plugin): Plugin {
  provisionsOf(plugin);
  return plugin;
}
