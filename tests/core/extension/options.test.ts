import { expect, test } from "vitest";
import { z } from "zod";
import { checkOptions, nearestName } from "../../../core/extension/index.js";
import { failure } from "../../support/failure.js";

const schema = z.object({
  maxIterations: z.int().min(1).default(30),
  precision: z.enum(["single", "double"]).default("double"),
  osd: z.object({ order: z.int() }).optional(),
});

test("defaults fill in what is missing or undefined", () => {
  const defaults = { maxIterations: 30, precision: "double" };
  expect(checkOptions(schema, undefined, "f")).toEqual(defaults);
  expect(checkOptions(schema, { precision: undefined }, "f")).toEqual(defaults);
});

test.each([
  [{ max_iterations: 3 }, /Unknown option "max_iterations" for f\. Did you mean "maxIterations"\? The options are/],
  [{ colour: 3 }, /"colour" for f\. The options are: maxIterations, precision, osd\.$/],
  [{ osd: { order: 1, ordre: 2 } }, /"osd\.ordre".*Did you mean "order"/],
  [{ osd: {} }, /Missing option "osd\.order"/],
  [{ toString: 1 }, /Unknown option "toString"/],
  [{ maxIterations: "3" }, /"maxIterations" for f: expected number, but got "3"/],
  [{ maxIterations: Number.NaN }, /but got NaN/],
  [{ maxIterations: 0 }, />=1, but got 0/],
  [{ precision: "singel" }, /Did you mean "single"/],
  [null, /must be an object, but got null/],
  [[1], /must be an object/],
])("%j is refused", (options, message) => {
  expect(() => checkOptions(schema, options, "f")).toThrow(failure("INVALID_OPTION", message));
});

test("a loose schema keeps other keys, and a refinement is reported", () => {
  expect(checkOptions(z.looseObject({}), { inner: 1 }, "f")).toEqual({ inner: 1 });
  const range = z.object({ low: z.number(), high: z.number() }).refine((o) => o.low < o.high, "low must be below high");
  expect(() => checkOptions(range, { low: 2, high: 1 }, "f")).toThrow("Wrong options for f: low must be below high.");
});

test.each([
  ["shtos", "shots"],
  ["numShots", "shots"],
  ["state_vector", "statevector"],
  ["sed", "seed"],
  ["x", undefined],
  ["", undefined],
  ["banana", undefined],
])("the name nearest to %j is %j", (given, nearest) => {
  expect(nearestName(given, ["shots", "seed", "statevector"])).toBe(nearest);
});
