import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { runModule } from "../support/cli.js";

const entries = Object.keys(manifest.exports).filter((entry) => !entry.endsWith(".json"));

test.each(entries)("importing %s loads no addon, prints nothing and leaves Reflect alone", (entry) => {
  const result = runModule(`
    process.dlopen = () => console.log("an addon was loaded");
    await import("ketwork${entry.slice(1)}");
    if (Reflect.getMetadata) console.log("Reflect was patched");
  `);
  expect(result).toEqual({ status: 0, stdout: "", stderr: "" });
});

test.each(["ketwork/plugin", "zod"])("the built package checks and describes options made with z from %s", (source) => {
  const { stdout } = runModule(`
    import { use } from "ketwork";
    import { defineExtensionPoint } from "ketwork/plugin";
    import { z } from "${source}";
    const point = defineExtensionPoint({ name: "things", noun: "thing" });
    const options = z.object({ size: z.number().default(2).describe("How big.") });
    use({ name: "p", apiVersion: 1, provides: [point.provide("a", { summary: "A.", options, create: (o) => o })] });
    console.log(point.get("a").size, point.describe("a").options.properties.size.description);
    try { point.get("a", { size: "2" }); } catch (error) { console.log(error.message); }
  `);
  expect(stdout).toBe('2 How big.\nWrong option "size" for the thing "a": expected number, but got "2".\n');
});

test("the built package words its own options' errors without ketwork/plugin", () => {
  const { stderr } = runModule('import { Tensor } from "ketwork"; Tensor.real([1], [1], { precision: 32 });');
  expect(stderr).toContain('expected one of "single"|"double", but got 32');
});

test("no two entry points export the same name", () => {
  const names = entries.flatMap((entry) => {
    const source = readFileSync(new URL(`../../registry/entries/${entry.slice(2) || "index"}.ts`, import.meta.url));
    const lists = [...String(source).matchAll(/export (?:type )?\{([^}]*)\}/g)];
    return lists.flatMap(([, list]) => list.replaceAll("type ", "").match(/\w+/g));
  });
  expect(names).toContain("getDecoder");
  expect(names.filter((name, place) => names.indexOf(name) < place)).toEqual([]);
});
