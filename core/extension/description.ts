import { z } from "zod";
import type { Device } from "./device.js";
import { messageOf } from "./errors.js";
import type { PointProvision } from "./provision.js";
import type { Entry, Registry } from "./registry.js";
import { getDefaultRuntime, internals, type Runtime } from "./runtime.js";

export interface PluginDescription {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly summary: string;
  /** The name of the plugin that provides it. */
  readonly plugin: string;
  readonly available: boolean;
  /** Why it cannot run here. */
  readonly reason?: string;
  /** What to use in its place, if it is on its way out. */
  readonly deprecated?: string;
  readonly devices: readonly Device[];
  /** A JSON Schema of its options. */
  readonly options: z.core.JSONSchema.BaseSchema;
}

export const NO_OPTIONS_SCHEMA = z.object({});

const availability = new WeakMap<PointProvision, true | string>();

function askAvailability({ provider }: PointProvision): true | string {
  try {
    const answer = provider.available ? provider.available() : true;
    if (answer === true || (typeof answer === "string" && answer !== "")) return answer;
    return "Its `available` returned neither true nor a reason.";
  } catch (error) {
    return messageOf(error);
  }
}

/** Why the provision cannot run here; undefined if it can. */
export function unavailableReason(provision: PointProvision): string | undefined {
  let answer = availability.get(provision);
  if (answer === undefined) {
    answer = askAvailability(provision);
    availability.set(provision, answer);
  }
  return answer === true ? undefined : answer;
}

export function describeEntry(registry: Registry, entry: Entry): PluginDescription {
  const { name, provider } = entry.provision;
  const reason = unavailableReason(entry.provision);
  const { $schema: _, ...options } = z.toJSONSchema(provider.options ?? NO_OPTIONS_SCHEMA, {
    io: "input",
    unrepresentable: "any",
  });
  return {
    name,
    aliases: registry.aliasesOf(entry),
    summary: provider.summary,
    plugin: entry.pluginName,
    available: reason === undefined,
    ...(reason === undefined ? {} : { reason }),
    ...(provider.deprecated === undefined ? {} : { deprecated: provider.deprecated }),
    devices: [...provider.devices],
    options,
  };
}

/** All that is registered, by the name of its extension point. */
export function describePlugins(runtime: Runtime = getDefaultRuntime()): Record<string, PluginDescription[]> {
  const registry = internals.registry(runtime);
  return Object.fromEntries(
    registry
      .points()
      .map((point) => [point.name, registry.entries(point).map((entry) => describeEntry(registry, entry))]),
  );
}
