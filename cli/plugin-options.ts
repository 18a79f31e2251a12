import type { PluginDescription } from "../registry/entries/index.js";

export function takesOption({ options }: PluginDescription, key: string): boolean {
  return key in (options.properties ?? {});
}
