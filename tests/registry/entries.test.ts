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
