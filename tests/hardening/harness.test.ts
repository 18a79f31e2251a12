import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { KetworkError } from "ketwork";
import { describe, expect, it } from "vitest";
import { nativeDomain, nativeInfo } from "../../native/addon.js";
import { projectRoot } from "../support/cli.js";
import { fuzzBindings } from "../support/fuzz/bindings.js";
import { fuzzParser } from "../support/fuzz/parser.js";

const refusal = () => new KetworkError("INVALID_ARGUMENT", "No.");

/** A domain in JavaScript whose `read` trusts the place that `open` was given. */
function carelessDomain() {
  const places = new WeakMap();
  return {
    open({ place }: { place?: unknown } = {}) {
      if (typeof place !== "number") throw refusal();
      const handle = {};
      places.set(handle, place);
      return handle;
    },
    read(handle) {
      if (!places.has(handle)) throw refusal();
      if (places.get(handle) > 1000) throw new RangeError("Past the end");
    },
  };
}

describe("the fuzzers", () => {
  it("fail a parser that lets a foreign error out, and name the input", async () => {
    await expect(fuzzParser(JSON.parse, ["[1, 2]"], { rounds: 20 })).rejects.toThrow(/^".*"\nSyntaxError/);
  });

  it("fail a parser that accepts everything", async () => {
    await expect(fuzzParser(String, ["1"], { rounds: 20 })).rejects.toThrow(/some must not/);
  });

  it("find a fault that shows only in a later call", async () => {
    const exports = carelessDomain();
    const fuzzing = fuzzBindings("careless", [() => exports.read(exports.open({ place: 1 }))], { exports, rounds: 60 });
    await expect(fuzzing).rejects.toThrow(/careless.read, after careless.open.0.place = .*\nRangeError/);
  });

  it("fail if no scenario calls a function", async () => {
    const exports = carelessDomain();
    await expect(fuzzBindings("careless", [() => exports.open({ place: 1 })], { exports })).rejects.toThrow(
      /careless.read/,
    );
  });

  it("are given every group of the addon", () => {
    const tests = readdirSync(join(projectRoot, "tests"), { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".ts"))
      .map((name) => readFileSync(join(projectRoot, "tests", name), "utf8"))
      .join("\n");
    const fuzzed = Array.from(tests.matchAll(/fuzzBindings\(\s*"(\w+)"/g), ([, group]) => group);
    const addon = createRequire(import.meta.url)(nativeInfo().path);
    const groups = Object.keys(addon).filter((name) => typeof addon[name] === "object");
    expect(groups.filter((group) => !fuzzed.includes(group))).toEqual([]);
  });
});

it("the machine's bindings give a result or a KetworkError", async () => {
  const machine = nativeDomain("machine");
  const { threads } = machine.info();
  function scenario() {
    machine.setMemoryCeiling(2 ** 40);
    machine.setThreadCount(2);
    machine.info();
  }
  await fuzzBindings("machine", [scenario], { rounds: 60 });
  machine.setThreadCount(threads);
});
