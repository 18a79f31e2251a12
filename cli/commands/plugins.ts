import { Command } from "commander";
import { describePlugins, type PluginDescription } from "../../registry/entries/index.js";
import { withAction } from "../invocation.js";
import { findPoint } from "../point-name.js";
import { formatTable } from "../table.js";

type Listing = Record<string, PluginDescription[]>;
type OptionSchema = PluginDescription["options"];

function selectPoint(listing: Listing, wanted: string): Listing {
  const point = findPoint(wanted, Object.keys(listing));
  return { [point]: listing[point] };
}

function formatOption(name: string, schema: OptionSchema, isRequired: boolean): string {
  const values = schema.enum?.join("|") ?? `<${schema.type ?? "value"}>`;
  const fallback = schema.default === undefined ? "" : ` (default: ${JSON.stringify(schema.default)})`;
  const status = (isRequired ? " (required)" : fallback) + (schema.deprecated ? " (deprecated)" : "");
  return `${name}=${values}${status}  ${schema.description ?? ""}`;
}

function pluginRows({ name, summary, aliases, reason, deprecated, devices, options }: PluginDescription): string[][] {
  const details = [
    ...(reason === undefined ? [] : [`unavailable: ${reason.replace(/\s*\n\s*/g, " ")}`]),
    ...(deprecated === undefined ? [] : [`deprecated: ${deprecated}`]),
    ...(aliases.length > 0 ? [`aliases: ${aliases.join(", ")}`] : []),
    `devices: ${devices.join(", ")}`,
    ...Object.entries(options.properties ?? {}).map(
      ([key, schema]) => `option: ${formatOption(key, Object(schema), options.required?.includes(key) ?? false)}`,
    ),
  ];
  return [[name, summary], ...details.map((detail) => ["", detail])];
}

function formatListing(listing: Listing): string {
  return Object.entries(listing)
    .map(([point, plugins]) => `${point}\n${formatTable(plugins.flatMap(pluginRows), "  ")}`)
    .join("\n\n");
}

export function pluginsCommand(): Command {
  const command = new Command("plugins")
    .description("list the plugins, with their options and whether they can run here")
    .argument("[point]", "only this extension point, such as backends");
  return withAction(command, {
    hasPlugin: false,
    run(invocation) {
      const [point] = invocation.args;
      const listing = describePlugins();
      invocation.print(point === undefined ? listing : selectPoint(listing, point), formatListing);
    },
  });
}
