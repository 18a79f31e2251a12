import { describePlugins, getDefaultRuntime, KetworkError, use } from "ketwork";
import { defineExtensionPoint, z } from "ketwork/plugin";
import { describe, expect, test, vi } from "vitest";
import { failure } from "../../support/failure.js";
import { echo, parrots, pluginOf, runtimeWith, says } from "./parrots.js";

describe("names", () => {
  test.each(["grey-parrot", "GREY_PARROT", "african-grey", "African_Grey"])("%s finds the plugin", (name) => {
    const point = parrots.in(runtimeWith(echo));
    expect(point.isRegistered(name)).toBe(true);
    expect(point.get(name, "ab", { times: 3 }).speak()).toBe("ababab");
    expect(point.resolve(name, "ab").name).toBe("grey-parrot");
  });

  test("an unknown one lists the known ones and the nearest", () => {
    const point = parrots.in(runtimeWith(echo, says("macaw", "hi")));
    const message = 'Unknown parrot "mcaaw". Did you mean "macaw"? Known names: grey-parrot, macaw.';
    expect(() => point.get("mcaaw", "")).toThrow(message);
    expect(() => point.describe("eagle")).toThrow(failure("UNKNOWN_NAME", /"eagle"\. Known/));
    expect(() => point.get("constructor", "")).toThrow(failure("UNKNOWN_NAME"));
    expect(() => point.get(7, "")).toThrow(failure("INVALID_ARGUMENT"));
  });

  test("a point's own methods look in the default runtime", () => {
    use(pluginOf("everywhere", echo));
    expect(parrots.get("grey-parrot", "a").speak()).toBe("aa");
    getDefaultRuntime().dispose();
    expect(parrots.getRegistered()).toEqual([]);
  });

  test("get counts its arguments", () => {
    const point = parrots.in(runtimeWith(echo));
    expect(() => point.get("grey-parrot")).toThrow(failure("INVALID_ARGUMENT"));
    expect(() => point.get("grey-parrot", "a", {}, {})).toThrow(failure("INVALID_ARGUMENT"));
  });
});

describe("resolve", () => {
  test("takes a name with options, and releases what it made", () => {
    const dispose = vi.fn();
    const point = parrots.in(runtimeWith(echo, says("tidy", "", { create: () => ({ speak() {}, dispose }) })));
    expect(point.resolve({ name: "grey-parrot", times: 1 }, "a").instance.speak()).toBe("a");
    point.resolve("tidy", "").release();
    expect(dispose).toHaveBeenCalledOnce();
  });

  test("names an instance, and leaves it to its owner", () => {
    class Budgie {
      speak() {}
      dispose = vi.fn();
    }
    const point = parrots.in(runtimeWith(echo));
    const budgie = new Budgie();
    const resolved = point.resolve(budgie, "");
    resolved.release();
    expect(resolved.instance).toBe(budgie);
    expect(budgie.dispose).not.toHaveBeenCalled();

    const instances = [budgie, point.get("african-grey", ""), { name: "polly", speak() {} }, { speak() {} }];
    expect(instances.map((one) => point.resolve(one, "").name)).toEqual(["Budgie", "grey-parrot", "polly", "custom"]);
  });

  test.each([[undefined], [null], [3], [{}], [{ name: 3 }], [["grey-parrot"]]])("refuses %j", (choice) => {
    expect(() => parrots.in(runtimeWith(echo)).resolve(choice, "")).toThrow(failure("INVALID_ARGUMENT"));
  });

  test("takes a function for an instance where the point has no test of its own", () => {
    const steps = defineExtensionPoint({ name: "steps", noun: "step" });
    expect(steps.resolve(Math.sqrt)).toMatchObject({ name: "sqrt", instance: Math.sqrt });
    expect(() => steps.resolve({ name: "sqrt" })).toThrow(failure("UNKNOWN_NAME", /None is registered/));
  });
});

describe("describe", () => {
  test("gives all that the listing shows", () => {
    const runtime = runtimeWith(echo);
    const description = parrots.in(runtime).describe("african-grey");
    expect(description).toMatchObject({
      name: "grey-parrot",
      aliases: ["African_Grey"],
      summary: "Repeats the phrase.",
      plugin: "aviary",
      available: true,
      devices: ["cpu"],
      options: { properties: { times: { type: "integer", default: 2, minimum: 1, description: "How often." } } },
    });
    expect(describePlugins(runtime).parrots).toEqual([description]);
  });

  test("copes with options that JSON cannot hold", () => {
    const options = z.object({ data: z.instanceof(Float64Array), scale: z.string().transform(Number) });
    const point = parrots.in(runtimeWith(says("odd", "", { options })));
    expect(point.describe("odd").options.required).toEqual(["data", "scale"]);
  });

  test("a plugin that cannot run is listed with its reason, which is asked for late and once", () => {
    const available = vi.fn(() => "No GPU was found.");
    const point = parrots.in(runtimeWith(says("gpu", "", { available, devices: ["cuda"] })));
    expect(point.getRegistered()).toEqual(["gpu"]);
    expect(available).not.toHaveBeenCalled();
    expect(point.describe("gpu")).toMatchObject({ available: false, reason: "No GPU was found.", devices: ["cuda"] });
    expect(point.isAvailable("gpu")).toBe(false);
    expect(() => point.get("gpu", "")).toThrow(failure("UNAVAILABLE", /"gpu".*No GPU was found/));
    expect(available).toHaveBeenCalledOnce();
  });

  test("a check that throws, or answers false, makes the plugin unavailable", () => {
    const throws = says("throws", "", { available: () => JSON.parse("{") });
    const point = parrots.in(runtimeWith(throws, says("denies", "", { available: () => false })));
    expect(point.describe("throws").reason).toMatch(/JSON/);
    expect(point.isAvailable("denies")).toBe(false);
  });
});

describe("a failure in create", () => {
  const getThrowing = (thrown) => () => {
    const create = () => {
      throw thrown;
    };
    parrots.in(runtimeWith(says("sick", "", { create }))).get("sick", "");
  };

  test("names the plugin and keeps the cause", () => {
    const cause = new TypeError("no seed");
    expect(getThrowing(cause)).toThrow(failure("PLUGIN_FAILED", /parrot "sick" of "aviary": no seed/));
    expect(getThrowing(cause)).toThrow(expect.objectContaining({ cause }));
  });

  test("keeps the code and line of a KetworkError", () => {
    const get = getThrowing(new KetworkError("PARSE_ERROR", "bad", { line: 4 }));
    expect(get).toThrow(failure("PARSE_ERROR", /"aviary": Line 4: bad$/));
    expect(get).toThrow(expect.objectContaining({ line: 4 }));
  });

  test.each([[() => {}], [() => ({})], [async () => ({ speak() {} })]])("covers a wrong result", (create) => {
    const point = parrots.in(runtimeWith(says("mute", "", { create })));
    expect(() => point.get("mute", "")).toThrow(failure("INVALID_PLUGIN", /which is no parrot/));
  });
});
