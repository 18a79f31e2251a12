import { entries } from "./entries.js";

/** @typedef {import("../../dist/registry/entries/index.js").PluginDescription} Description */
/** @typedef {Description["options"]} Schema */
/** @typedef {{ name: string, getRegistered(): string[], describe(name: string): Description }} Point */

const INTRODUCTION = `# Built-in plugins

\`npm run generate\` writes this page from the registry. \`ketwork plugins\` shows the same for your machine, with what
can run there. [Plugins](plugins.md) says how to choose one, and how to write your own.`;

/** @param {unknown} text */
const code = (text) => `\`${text}\``;

/** Padded as Biome would pad it. @param {string[]} header @param {string[][]} rows */
function table(header, rows) {
  const body = rows.map((cells) => cells.map((cell) => cell.replaceAll("|", "\\|")));
  const widths = header.map((title, column) => Math.max(title.length, ...body.map((cells) => cells[column].length)));
  /** @param {string[]} cells */
  const line = (cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`;
  return [header, widths.map((width) => "-".repeat(width)), ...body].map(line).join("\n");
}

/** @param {Schema} schema */
function rangeOf({ minimum, exclusiveMinimum, maximum, exclusiveMaximum }) {
  const limits = Object.entries({ "≥": minimum, ">": exclusiveMinimum, "≤": maximum, "<": exclusiveMaximum });
  return limits
    .filter(([, limit]) => typeof limit === "number" && Math.abs(limit) < Number.MAX_SAFE_INTEGER)
    .map(([sign, limit]) => ` ${sign} ${limit}`)
    .join(",");
}

/** Empty for a value that is checked by code. @param {Schema} schema @returns {string} */
function valuesOf(schema) {
  const choices = schema.enum ?? (schema.const === undefined ? undefined : [schema.const]);
  if (choices) return choices.map((choice) => code(JSON.stringify(choice))).join(", ");
  if (schema.anyOf) return schema.anyOf.map(valuesOf).filter(Boolean).join(" or ");
  const items = schema.items && valuesOf(Object(schema.items));
  return items ? `array of ${items}` : `${schema.type ?? ""}${rangeOf(schema)}`;
}

/** @param {Schema} options @returns {string[][]} */
function optionRows({ properties = {}, required = [] }, prefix = "") {
  return Object.entries(properties).flatMap(([key, given]) => {
    /** @type {Schema} */
    const schema = Object(given);
    const fallback = schema.default === undefined ? "" : code(JSON.stringify(schema.default));
    const meaning = `${schema.deprecated ? "**Deprecated.** " : ""}${schema.description ?? ""}`;
    const row = [code(prefix + key), valuesOf(schema), required.includes(key) ? "required" : fallback, meaning];
    return [row, ...optionRows(schema, `${prefix}${key}.`)];
  });
}

/** Plugins with the same options share one table. @param {Description[]} plugins */
function optionTables(plugins) {
  /** @type {Map<string, string[]>} */
  const namesByTable = new Map();
  for (const { name, options } of plugins) {
    const rows = optionRows(options);
    const text = table(["option", "values", "default", "meaning"], rows);
    if (rows.length > 0) namesByTable.set(text, [...(namesByTable.get(text) ?? []), code(name)]);
  }
  return [...namesByTable].flatMap(([text, names]) => [`### ${names.join(", ")}`, text]);
}

/** @param {Point} point @param {string} specifier */
function pointSections(point, specifier) {
  const plugins = point.getRegistered().map((name) => point.describe(name));
  const rows = plugins.map(({ name, aliases, devices, summary, deprecated }) => [
    code(name),
    aliases.map(code).join(", "),
    devices.join(", "),
    deprecated ? `${summary} **Deprecated.** ${deprecated}` : summary,
  ]);
  const listing = table(["name", "aliases", "devices", "summary"], rows);
  return [`## ${point.name}`, `Exported by ${code(specifier)}.`, listing, ...optionTables(plugins)];
}

/** @param {unknown} value @returns {value is Point} */
const isPoint = (value) => typeof Object(value).getRegistered === "function";

export function pluginReference() {
  const sections = entries.flatMap(({ specifier, values }) =>
    Object.values(values)
      .filter(isPoint)
      .flatMap((point) => pointSections(point, specifier)),
  );
  return `${[INTRODUCTION, ...sections].join("\n\n")}\n`;
}
