import { Command } from "commander";
import { describePlugins, KetworkError, type PluginDescription } from "../../registry/entries/index.js";
import { didYouMean } from "../../registry/wording.js";
import { withAction } from "../invocation.js";
import { formatTable } from "../table.js";

type Listing = Record<string, PluginDescription[]>;
type OptionSchema = PluginDescription["options"];

function selectPoint(listing: Listing, wanted: string): Listing {
  const points = Object.keys(listing);
  const letters = (name: string): string => name.toLowerCase().replace(/[-_]/g, "");
  const point = points.find((name) => letters(name) === letters(wanted));
  if (point) return { [point]: listing[point] };
  const message = `Unknown extension point "${wanted}".${didYouMean(wanted, points)} Known points: ${points.join(", ")}.`;
  throw new KetworkError("UNKNOWN_NAME", message);
}

function formatOption(name: string, schema: OptionSchema, isRequired: boolean): string {
  const values = schema.enum?.join("|") ?? `<${schema.type ?? "value"}>`;
  const fallback = schema.default === undefined ? "" : ` (default: ${JSON.stringify(schema.default)})`;
  return `${name}=${values}${isRequired ? " (required)" : fallback}  ${schema.description ?? ""}`;
}

function pluginRows({ name, summary, aliases, reason, devices, options }: PluginDescription): string[][] {
  const details = [
    ...(reason === undefined ? [] : [`unavailable: ${reason.replace(/\s*\n\s*/g, " ")}`]),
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
