import type { PointProvision } from "./provision.js";
import type { Runtime } from "./runtime.js";

const warningsGiven = new WeakMap<Runtime, Set<string>>();

/** Logs that `what` is on its way out, once for each runtime. */
function warnDeprecated(what: string, advice: string, runtime: Runtime): void {
  const given = warningsGiven.get(runtime) ?? new Set();
  if (given.has(what) || !runtime.logger.isEnabled("warn")) return;
  warningsGiven.set(runtime, given.add(what));
  runtime.logger.warn(`A later release will drop ${what}. ${advice}`.trim());
}

/** Warns of a deprecated plugin, and of each deprecated option among those that were given. */
export function warnOfDeprecations({ title, provider }: PointProvision, options: unknown, runtime: Runtime): void {
  if (provider.deprecated) warnDeprecated(title, provider.deprecated, runtime);
  for (const [key, value] of Object.entries(options ?? {})) {
    const details = value === undefined ? undefined : provider.options?.shape[key]?.meta?.();
    if (details?.deprecated) warnDeprecated(`the option "${key}" of ${title}`, details.description ?? "", runtime);
  }
}
