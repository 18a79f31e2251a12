// A block of code is either a whole program, which is compiled and run, or a quotation from a file that is.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import { node, projectRoot } from "../support/cli.js";
import { temporaryProject, tsc } from "../support/project.js";
import { blocks, captures, read } from "./blocks.js";

const withoutIndents = (text) => text.replace(/^ +/gm, "");

const sources = ["examples", "native", "tests"]
  .flatMap((folder) => readdirSync(join(projectRoot, folder), { recursive: true }).map((name) => join(folder, name)))
  .filter((path) => /\.(ts|js|c|h|cpp|cu|cuh|json)$/.test(path) && !/\b(node_modules|build|dist)\b/.test(path))
  .map((path) => withoutIndents(read(path)));

const isQuotation = ({ code }) => sources.some((source) => source.includes(withoutIndents(code)));
const isProgram = ({ language, code }) => ["js", "ts"].includes(language) && /^import /m.test(code);

const ownBlocks = blocks.filter((block) => !["sh", "text"].includes(block.language) && !isQuotation(block));
const { cwd, write } = temporaryProject(["ketwork", "@types/node"]);
const programs = ownBlocks.filter(isProgram).map((block) => {
  const file = write(`${block.place.replace(/\W/g, "-")}.${block.language}`, block.code);
  return { ...block, file };
});

test("every block is a program, a quotation, a shell session or plain text", () => {
  expect(ownBlocks.filter((block) => !isProgram(block)).map(({ place }) => place)).toEqual([]);
});

test("the README's first example is among the programs", () => {
  expect(programs[0].code).toBe(captures(read("README.md"), /^```[jt]s\n(.*?)^```/gms)[0]);
});

test.each([
  ["ts", { strict: true }],
  ["js", { strict: false, checkJs: true }],
])("the %s programs compile against the built declarations", (language, strictness) => {
  const common = { target: "ES2023", module: "NodeNext", types: ["node"], experimentalDecorators: true, noEmit: true };
  const compilerOptions = { ...common, skipLibCheck: true, ...strictness };
  const project = write(`${language}.json`, { compilerOptions, include: [`*.${language}`] });
  expect(tsc(["--project", project], { cwd })).toEqual({ status: 0, stdout: "", stderr: "" });
});

// A comment after `console.log` is what that prints.
test.each(programs)("the program at $place runs, and prints what it says", ({ language, code, file }) => {
  const options = {
    loader: "ts",
    target: "node20",
    tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
  };
  const script = language === "ts" ? write("compiled/program.js", transformSync(code, options).code) : file;
  const { status, stdout, stderr } = node([script], { cwd });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout.split("\n")).toEqual(expect.arrayContaining(captures(code, /console\.log\(.*\); \/\/ (.*)$/gm)));
});
