// In the porting tables, each piece of code under "Ketwork" is a plugin with its options, or else an expression.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describePlugins } from "ketwork";
import { expect, test } from "vitest";
import { projectRoot } from "../support/cli.js";
import { temporaryProject, tsc } from "../support/project.js";
import { captures, read } from "./blocks.js";

const tables = captures(read("docs/porting.md"), /^\|[^|]+\| Ketwork +\|\n((?:\|.*\n)+)/gm);
const cells = tables.flatMap((table) => captures(table, /\|([^|\n]*)\|$/gm));
const pieces = cells.flatMap((cell) => captures(cell, /`(.+?)`/g));
const isPlugin = (piece) => /^["{]/.test(piece);

const plugins = Object.values(describePlugins()).flat();

function isKnownPlugin(piece) {
  const [name] = captures(piece, /"(.+)"/g);
  const options = captures(piece, /, (\w+)/g);
  const takesThem = (plugin) => options.every((option) => option in plugin.options.properties);
  return plugins.some((plugin) => plugin.name === name && takesThem(plugin));
}

/** From each public name, a type's too, to its entry point. */
const entryOf = new Map(
  readdirSync(join(projectRoot, "registry/entries")).flatMap((file) => {
    const entry = `ketwork/${file}`.replace(/(\/index)?\.ts$/, "");
    const lists = captures(read(`registry/entries/${file}`), /^export (?:type )?\{(.*?)\}/gms);
    return captures(lists.join(), /(\w+)\s*(?:,|$)/g).map((name) => [name, entry]);
  }),
);

/** `sample` is that export, `state` is a `State`, and `k` is a builder. */
function typeOf(name) {
  if (entryOf.has(name)) return `typeof import("${entryOf.get(name)}").${name}`;
  const type = name === "k" ? "Builder" : name[0].toUpperCase() + name.slice(1);
  const typeArguments = type === "ExtensionPoint" ? "<object>" : "";
  return `import("${entryOf.get(type) ?? "ketwork"}").${type}${typeArguments}`;
}

/** A function of one line. What the piece starts with or calls has its real type, and its arguments have any. */
function asFunction(piece) {
  const real = captures(piece, /(?:^(?:await |new )?|\((?=\w+\())(\w+)/g);
  const names = new Set(captures(piece, /\b(?!(?:await|new)\b)(\w+)/g));
  const parameters = [...names].map((name) => `${name}: ${real.includes(name) ? typeOf(name) : "any"}`);
  return `void (async (${parameters.join(", ")}) => ${piece});`;
}

const { cwd, write } = temporaryProject(["ketwork", "@types/node"]);

function thoseThatDoNotCompile(expressions) {
  write("names.ts", expressions.map(asFunction).join("\n"));
  const compilerOptions = { module: "NodeNext", strict: true, types: ["node"], skipLibCheck: true, noEmit: true };
  const { stdout } = tsc(["--project", write("tsconfig.json", { compilerOptions })], { cwd });
  return [...new Set(captures(stdout, /^names\.ts\((\d+),/gm))].map((line) => expressions[line - 1]);
}

test("every table of names is read", () => {
  expect(tables.length).toBe(read("docs/porting.md").match(/\| Ketwork +\|/g).length);
  expect(pieces.length).toBeGreaterThan(200);
});

test("our plugins and their options exist", () => {
  const wrong = ['"state-vector"', '{ name: "cuda", mgpu }'];
  expect([...pieces.filter(isPlugin), ...wrong].filter((piece) => !isKnownPlugin(piece))).toEqual(wrong);
});

test("our exports, members and options exist, and take those arguments", () => {
  const wrong = ["getStates", "k.cnot(a, b)", "sample(program, { shotsCount })", "observe(program)", "k.call(ucc(q))"];
  expect(thoseThatDoNotCompile([...pieces.filter((piece) => !isPlugin(piece)), ...wrong])).toEqual(wrong);
});
