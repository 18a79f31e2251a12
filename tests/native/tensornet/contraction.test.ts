import { Tensor } from "ketwork";
import { contract } from "ketwork/tensornet";
import { describe, expect, onTestFinished, test } from "vitest";
import { runSteps } from "../../../core/extension/steps.js";
import { compile } from "../../../core/tensornet/network/compile.js";
import { Runner } from "../../../core/tensornet/network/runner.js";
import { parseNetwork, planPath } from "../../../core/tensornet/paths/index.js";
import { nativeDomain, nativeInfo, setThreadCount } from "../../../native/addon.js";
import { einsumOf, elementTypes, expectTensor, kernelCases, naiveEinsum } from "../../support/einsum.js";
import { expectFlatMemory } from "../../support/flat-memory.js";
import { fuzzBindings } from "../../support/fuzz/bindings.js";

/** These have several tiles, in each direction between them. */
const largeCases = [
  ["many tiles of scattered modes", "axby,ycxd->dacb", { a: 13, b: 11, c: 15, d: 10, x: 13, y: 11 }],
  ["a skinny product of several depth blocks, scattered", "ax,xbc->bac", { a: 5, b: 9, c: 7, x: 150 }],
  ["a deep product in parts", "ab,cb->ac", { a: 33, b: 1500, c: 35 }],
  ["a gate on many threads", "xyfq,abcdefghijklmnopq->xyabcdeghijklmnop", {}],
];

describe.each([...kernelCases, ...largeCases])("%s", (_, text, extents) => {
  test.each(elementTypes)("is right, $kind and $precision, and adds up over slices", async (type) => {
    const { expression, operands } = einsumOf(text, extents, type);
    const expected = naiveEinsum(expression, operands);
    expectTensor(await contract(expression, operands), expected);

    // Two slices of one more mode each add the same step to the target, unless it is only a copy.
    const [first, ...rest] = operands;
    const doubled = Tensor[type.kind]([2, ...first.shape], [...first.data, ...first.data], {
      precision: type.precision,
    });
    const inputs = expression.inputs.with(0, ["S", ...expression.inputs[0]]);
    const sum = await contract({ ...expression, inputs }, [doubled, ...rest], { slicedModes: ["S"] });
    expectTensor(
      sum,
      expected.map((part) => 2 * part),
    );
  });
});

test("no result depends on the number of threads", async () => {
  const { threads } = nativeInfo();
  onTestFinished(() => setThreadCount(threads));
  for (const [, text, extents] of [...kernelCases, ...largeCases]) {
    const { expression, operands } = einsumOf(text, extents);
    const results = [];
    for (const count of [1, 3]) {
      setThreadCount(count);
      results.push(Buffer.from((await contract(expression, operands)).data.buffer));
    }
    expect(results[0].equals(results[1]), text).toBe(true);
  }
});

test("a step that would leave its memory is refused", () => {
  const copyOfFour = (stride) => Float64Array.of(0, 0, 0, 0, 0, 1, 1, 0, 1, 4, stride, 0, 1, 0, 0, 0, 0, 4, 0);
  const { create, dispose } = nativeDomain("contraction");
  const settings = { isComplex: false, isSingle: false, size: 9, deviceId: 0 };
  dispose(create(settings, copyOfFour(2)));
  expect(() => create(settings, copyOfFour(3))).toThrow("reaches outside its memory");
});

test("the bindings give a result or a KetworkError", () => {
  const scenarios = elementTypes.map((type) => () => {
    const { expression, operands } = einsumOf("ab,bc,cdd->ac", { a: 5, b: 6, c: 7 }, type);
    return contract(expression, operands, { slicedModes: ["b"], pathFinder: "greedy" });
  });
  const { expression, operands } = einsumOf("abc->cba", { b: 5 });
  return fuzzBindings("contraction", [...scenarios, () => contract(expression, operands)], { rounds: 1500 });
});

test("memory is flat over many executors", () => {
  const network = parseNetwork("a->", [[1000]]);
  const program = compile(network, planPath(network), { constants: [], keepsIntermediates: true });
  const inputs = [new Float64Array(1000)];
  return expectFlatMemory(() => {
    const runner = new Runner(program, { type: { kind: "real", precision: "double" }, device: "cpu" });
    runSteps(runner.run(inputs, [{ first: 0, step: 1, count: 1 }]));
    return { dispose: () => runner[Symbol.dispose]() };
  });
});
