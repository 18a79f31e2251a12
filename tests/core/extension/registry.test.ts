import fc from "fast-check";
import { Runtime } from "ketwork";
import { defineExtensionPoint, definePlugin, defineToken, provideService } from "ketwork/plugin";
import { describe, expect, test, vi } from "vitest";
import { failure } from "../../support/failure.js";
import { echo, parrots, pluginOf, runtimeWith, says } from "./parrots.js";

describe("duplicates", () => {
  test.each([
    ["a name", says("Grey_Parrot", "")],
    ["a name that is an alias", says("african-grey", "")],
    ["an alias that is a name", says("macaw", "", { aliases: ["grey-parrot"] })],
  ])("%s is refused, with both plugins named", (_, provision) => {
    const runtime = runtimeWith(echo).fork();
    expect(() => runtime.use(pluginOf("rival", provision))).toThrow(failure("DUPLICATE_NAME", /"rival".*"aviary"/));
  });

  test("an override takes the name and its aliases, in its own runtime only", () => {
    const parent = runtimeWith(echo);
    const child = parent.fork().use(pluginOf("rival", says("grey-parrot", "mine", { override: true })));
    expect(parrots.in(child).get("african-grey", "a").speak()).toBe("mine");
    expect(parrots.in(child).getRegistered()).toEqual(["grey-parrot"]);
    expect(parrots.in(parent).get("african-grey", "a").speak()).toBe("aa");
  });

  test("the same plugin may be used twice, but not a namesake", () => {
    const plugin = pluginOf("aviary", echo);
    const runtime = new Runtime().use(plugin).use(plugin);
    expect(parrots.in(runtime.fork().use(plugin)).getRegistered()).toEqual(["grey-parrot"]);
    expect(() => runtime.use(pluginOf("aviary"))).toThrow(failure("DUPLICATE_NAME"));
  });

  test("two points cannot share a name", () => {
    const impostors = defineExtensionPoint({ name: "parrots", noun: "parrot" });
    const plugin = pluginOf("other", impostors.provide("x", { summary: "x", create: () => 1 }));
    expect(() => runtimeWith(echo).use(plugin)).toThrow(failure("DUPLICATE_NAME", /second extension point/));
  });
});

test("a plugin that fails to register leaves nothing behind", () => {
  const runtime = runtimeWith(echo);
  const token = defineToken("seeds");
  const teardown = vi.fn();
  const sound = [
    says("macaw", "", { aliases: ["ara"] }),
    says("grey-parrot", "mine", { override: true }),
    provideService(token, { create: () => 1 }),
  ];
  const broken = definePlugin({ name: "late", apiVersion: 1, provides: [...sound, says("macaw", "")], teardown });
  expect(() => runtime.use(broken)).toThrow(failure("DUPLICATE_NAME"));

  expect(parrots.in(runtime).isRegistered("ara")).toBe(false);
  expect(parrots.in(runtime).get("grey-parrot", "a").speak()).toBe("aa");
  expect(() => runtime.resolve(token)).toThrow(failure("UNKNOWN_NAME"));
  expect(runtime.use(pluginOf("late", ...sound)).resolve(token)).toBe(1);
  runtime.dispose();
  expect(teardown).not.toHaveBeenCalled();
});

test("after any overrides in a runtime and its fork, names and aliases agree with the listing", () => {
  const letters = ["a", "b", "c", "d"];
  const letter = fc.constantFrom(...letters);
  const step = fc.record({ name: letter, aliases: fc.array(letter, { maxLength: 2 }), inFork: fc.boolean() });
  const property = fc.property(fc.array(step, { maxLength: 8 }), (steps) => {
    const parent = new Runtime();
    const child = parent.fork();
    for (const [i, { name, aliases, inFork }] of steps.entries()) {
      const runtime = inFork ? child : parent;
      runtime.use(pluginOf(`plugin-${i}`, says(name, i, { aliases, override: true })));
      for (const spelling of [name, ...aliases]) expect(parrots.in(runtime).get(spelling, "").speak()).toBe(i);
    }
    const point = parrots.in(child);
    const listed = point.getRegistered().flatMap((name) => [name, ...point.describe(name).aliases]);
    expect(listed.sort()).toEqual(letters.filter((name) => point.isRegistered(name)));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test.each([
  ["no object", () => new Runtime().use(undefined), /Expected a plugin/],
  ["another API", () => new Runtime().use({ name: "new", apiVersion: 2, more: [] }), /apiVersion 2.*takes 1/],
  ["a misspelt key", () => definePlugin({ name: "x", apiVersion: 1, provide: [] }), /Did you mean "provides"/],
  ["a bare object", () => pluginOf("x", { name: "y" }), /must come from/],
  ["a second copy", () => pluginOf("x", { [Symbol.for("ketwork.provision")]: "file:///b" }), /second copy.*\/b/],
  ["no way to create", () => parrots.provide("x", { summary: "x" }), /exactly one/],
  ["two ways to create", () => says("x", "", { useClass: class {} }), /exactly one/],
  ["options that are no schema", () => says("x", "", { options: { times: 1 } }), /z\.object/],
  ["an empty name", () => says("", ""), /needs a name/],
  ["a point with no noun", () => defineExtensionPoint({ name: "x" }), /"noun"/],
])("a malformed plugin is refused: %s", (_, define, message) => {
  expect(define).toThrow(failure("INVALID_PLUGIN", message));
});
