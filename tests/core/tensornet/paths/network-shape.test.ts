import { describe, expect, it } from "vitest";
import { parseNetwork } from "../../../../core/tensornet/paths/index.js";
import { failure } from "../../../support/failure.js";
import { fuzzParser } from "../../../support/fuzz/parser.js";

function outputOf(expression, ...shapes) {
  const { output, labels, extents } = parseNetwork(expression, shapes);
  return { labels: output.map((mode) => labels[mode]), shape: output.map((mode) => extents[mode]) };
}

const parsing =
  (expression, ...shapes) =>
  () =>
    parseNetwork(expression, shapes);

describe("parseNetwork", () => {
  it("numbers modes as they appear, and keeps a trace's two axes", () => {
    expect(parsing(" ba a , αb -> αb", [2, 3, 3], [4, 2])()).toEqual({
      inputs: [
        [0, 1, 1],
        [2, 0],
      ],
      output: [2, 0],
      extents: [2, 3, 4],
      labels: ["b", "a", "α"],
    });
  });

  it("keeps the labels that occur once, sorted, when there is no output", () => {
    expect(outputOf("cb,bBa", [2, 3], [3, 4, 5]).labels).toEqual(["B", "a", "c"]);
    expect(outputOf("aa", [2, 2]).labels).toEqual([]);
    expect(
      outputOf(
        {
          inputs: [
            [10, 9, -1],
            ["row", 9, 2],
          ],
        },
        [2, 3, 4],
        [5, 3, 6],
      ).labels,
    ).toEqual([-1, 2, 10, "row"]);
  });

  it("takes scalars, an empty output and an extent of 0", () => {
    expect(outputOf(",a->", [], [3]).shape).toEqual([]);
    expect(outputOf("", []).shape).toEqual([]);
    expect(outputOf("ab->ba", [0, 2]).shape).toEqual([2, 0]);
  });

  it("lines up and stretches the axes under an ellipsis as NumPy does", () => {
    expect(outputOf("...ab,...bc", [7, 1, 2, 3], [5, 3, 4]).shape).toEqual([7, 5, 2, 4]);
    expect(outputOf("a...b,b...->a...", [2, 6, 5, 3], [3, 1]).shape).toEqual([2, 6, 5]);
    expect(outputOf("...a->a", [4]).shape).toEqual([4]);
    expect(outputOf("a->...a", [4]).shape).toEqual([4]);
    expect(outputOf({ inputs: [["...", 0]], output: [0, "..."] }, [2, 3, 4]).shape).toEqual([4, 2, 3]);
    const { inputs, extents } = parseNetwork("...,...", [[1], [5]]);
    expect(inputs.map(([mode]) => extents[mode])).toEqual([1, 5]);
  });

  it.each([
    [parsing("ab,cd,bc", [2, 3], [4, 5], [6, 4]), /Mode "b" has extent 3 in operand 0, but extent 6 in operand 2/],
    [parsing({ inputs: [[7], [7]] }, [1], [2]), /Mode 7 has extent 1 in operand 0, but extent 2 in operand 1/],
    [parsing("...,...", [2], [3]), /Mode "...0" has extent 2 in operand 0, but extent 3 in operand 1/],
    [parsing("ab,b", [2, 3]), /2 operands, but 1 were given/],
    [parsing("ab", [2]), /Operand 0 has 1 axes, but the expression names 2/],
    [parsing("ab...", [2]), /Operand 0 has 1 axes/],
    [parsing("a->b", [2]), /output has mode "b", which no operand has/],
    [parsing("a->aa", [2]), /mode "a" twice/],
    [parsing("...a->a", [2, 3]), /output has no "..."/],
    [parsing("...a...", [2]), /one "..." in operand 0/],
    [parsing("a", [1.5]), /operand 0 has 1.5/],
    [parsing("a", 3), /shape of operand 0 must be a list/],
    [parsing({ inputs: [] }), /at least one operand/],
    [parsing({ inputs: [[0.5]] }, [2]), /integer or a string, but operand 0 has 0.5/],
    [parsing({ inputs: ["ab"] }, [2, 2]), /list of labels for operand 0/],
    [parsing({ inputs: [[0]], outputs: [] }, [2]), /Did you mean "output"/],
    [parsing(null, [2]), /Expected an expression/],
  ])("refuses bad input %#", (parse, message) => expect(parse).toThrow(failure("INVALID_ARGUMENT", message)));

  it.each(["a1->a", "a..b", "a->b->c", "a-b", "a->a,a"])("cannot read %s", (text) => {
    expect(parsing(text, [2, 2])).toThrow(failure("PARSE_ERROR", /Unexpected/));
  });

  it("refuses too many operands", () => {
    const empty = new Array(100_001).fill([]);
    expect(() => parseNetwork({ inputs: empty }, empty)).toThrow(failure("LIMIT_EXCEEDED", /100000 operands/));
  });

  it("gives a network or a KetworkError for damaged text", () =>
    fuzzParser(
      (text) =>
        parseNetwork(text, [
          [2, 2, 2],
          [2, 2],
        ]),
      ["abc,cd->dab", "...a,a...->...", "aab,αb"],
    ));
});
