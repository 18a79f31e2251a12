import fc from "fast-check";
import { expect, test } from "vitest";
import { useCudaEmulator } from "../../support/cuda-emulator.js";
import { failure } from "../../support/failure.js";

const emulator = useCudaEmulator();
const run = (name, input) => [...emulator.runScenario(name, Float64Array.from(input))];

function collectOneByOne(values) {
  const sum = values.reduce((left, right) => left + right);
  const overall = [100 + sum, sum, Math.max(...values), Math.min(...values)];
  let running = 100;
  let alternating = 0;
  return values.flatMap((value) => {
    running += value;
    alternating = value - alternating;
    return [running - value, running, ...overall, alternating];
  });
}

test.each([32, 64, 96, 256, 1024])("reductions and scans over %i threads equal a plain loop", (threads) => {
  const arrays = fc.array(fc.integer({ min: -1000, max: 1000 }), { minLength: threads, maxLength: threads });
  const property = fc.property(arrays, (values) => {
    expect(run("collectives", values)).toEqual(collectOneByOne(values));
  });
  fc.assert(property, { seed: threads, numRuns: 4 });
});

test("a block with a part of a warp is caught", () => {
  expect(() => run("collectives", Array(40).fill(1))).toThrow(failure("DEVICE_FAILED", /warp mask/));
});

test.each([0, 1, 125, 126, 250, 1001, 140_000])("%i values pass through staging and a grid-stride loop", (length) => {
  const values = Array.from({ length }, (_, index) => index + 0.5);
  expect(run("doubleThroughStaging", values).join()).toBe(values.map((value) => 2 * value).join());
});

test("a copy past the end of a buffer is refused before CUDA sees it", () => {
  expect(() => run("uploadPastEnd", [1, 2])).toThrow(failure("INTERNAL", /2 elements at offset 1/));
});
