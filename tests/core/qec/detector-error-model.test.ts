import fc from "fast-check";
import { KetworkError } from "ketwork";
import { parseDem } from "ketwork/qec";
import { expect, test } from "vitest";

const folded = `error[a#\\C\\B](0.125) D0 D1 ^ D2 L1
repeat[loop] 3 {
    repeat 2 {
        error(1e-7) D0 D1
        shift_detectors 1
    }
    detector(1, -0.5) D0
    shift_detectors(0, 2) 0
}
logical_observable L4
`;

test("a model is written as it was read, and counted without unrolling", () => {
  const model = parseDem(folded);
  expect(model.toString()).toBe(folded);
  expect(model).toMatchObject({ numDetectors: 7, numObservables: 5, numErrors: 7 });
  expect([...model.detectorCoordinates()]).toEqual([
    [2, [1, -0.5]],
    [4, [1, 1.5]],
    [6, [1, 3.5]],
  ]);
  expect(parseDem(Buffer.from(`\uFEFF# note\r\n${folded.replaceAll("\n", " # x\r\n")}`, "utf16le")).toString()).toBe(
    folded,
  );
});

test("equal symptoms merge, in order of first appearance", () => {
  const errors = ["D1 D0", "D0 D1 L0", "L0", "D0 D2 ^ D2 D1", "D2 D2"].map((targets) => `error(0.1) ${targets}`);
  const { checks, observables, priors } = parseDem(errors.join("\n")).toMatrices();
  expect(checks.toArray()).toEqual([
    [1, 1, 0],
    [1, 1, 0],
    [0, 0, 0],
  ]);
  expect(observables.toArray()).toEqual([[0, 1, 1]]);
  expect([...priors]).toEqual([expect.closeTo(0.18, 15), 0.1, 0.1]);
});

test.each([
  ["error(1.5) D0", /probability/],
  ["error(0.1) ^ D0", /between two parts/],
  ["eror(0.1) D0", /"error"/],
  ["error(0.1) X0", /target/],
  ["detector(1, x) D0", /number/],
  ["repeat 2 {", /no closing/],
  ["}", /closes no/],
  ["error(0.1) D4000000000", /below/],
  ["repeat 1000000000000000000 {", /below/],
])("%s is refused with its line", (line, message) => {
  expect(() => parseDem(`# first\n${line}`)).toThrow(
    expect.objectContaining({ line: 2, message: expect.stringMatching(message) }),
  );
});

test("a model too long to unroll is refused at once", () => {
  expect(() => parseDem("repeat 1000000000000 {\n}").toMatrices()).toThrow(
    expect.objectContaining({ code: "LIMIT_EXCEEDED" }),
  );
});

test("any text gives a model that reads back, or a KetworkError", () => {
  const word = fc.constantFrom(
    "error(0.1)",
    "detector",
    "repeat 2 {",
    "repeat 0 {",
    "}",
    "\n",
    "\n",
    " D1",
    " L0",
    " ^",
    "[t]",
    "(",
    "shift_detectors 3",
    "#",
  );
  const holds = (words) => {
    try {
      const model = parseDem(words.join(""));
      return parseDem(model.toBytes()).toMatrices().checks.rows === model.numDetectors;
    } catch (error) {
      return error instanceof KetworkError && error.code === "PARSE_ERROR";
    }
  };
  fc.assert(fc.property(fc.array(word), holds), { seed: 1, numRuns: 3000 });
});
