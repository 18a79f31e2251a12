import { Tensor } from "ketwork";
import { contract } from "ketwork/tensornet";
import { describe, expect, test } from "vitest";
import { einsumOf, elementTypes, expectTensor, naiveEinsum, randomEinsum } from "../../../support/einsum.js";

const refusal = (code, message) => ({ code, message: expect.stringMatching(message) });

describe.each(elementTypes)("random einsums, $kind and $precision", (type) => {
  test("agree with a naive loop, sliced or not", async () => {
    for (let seed = 0; seed < 150; seed++) {
      const { expression, operands, slicedModes, outputShape } = randomEinsum(seed, type);
      const expected = naiveEinsum(expression, operands);
      for (const options of [{}, { slicedModes }]) {
        const result = await contract(expression, operands, options);
        expect([result.kind, result.shape]).toEqual([type.kind, outputShape]);
        expect(result.data.constructor).toBe(operands[0].data.constructor);
        expectTensor(result, expected);
      }
    }
  });
});

test("a lopsided complex product comes out as by hand", async () => {
  const row = Tensor.complex([1, 2], [1, 2, 0, -1]);
  const matrix = Tensor.complex([2, 2], [3, 0, 0, 1, 1, 1, 2, 0]);
  expect([...(await contract("ab,bc->ca", [row, matrix])).data]).toEqual([4, 5, -2, -1]);
});

test("every output order works", async () => {
  for (const output of ["abd", "adb", "bad", "bda", "dab", "dba"]) {
    const { expression, operands } = einsumOf(`abc,cd,b->${output}`, { a: 2, b: 3, c: 4, d: 5 });
    expectTensor(await contract(expression, operands), naiveEinsum(expression, operands));
  }
});

test("an ellipsis broadcasts", async () => {
  const result = await contract("...a,...a->...", [Tensor.real([1, 2], [1, 2]), Tensor.real([2, 2], [3, 4, 5, 6])]);
  expect([...result.data]).toEqual([11, 17]);
});

test("mixed operands take the widest type, unless a precision is asked for", async () => {
  const operands = [Tensor.real([2], Float32Array.of(1, 2)), Tensor.complex([2], [0, 1, 3, 0])];
  expect((await contract("a,a->", operands)).data).toEqual(Float64Array.of(6, 1));
  expect((await contract("a,a->", operands, { precision: "single" })).data).toEqual(Float32Array.of(6, 1));
});

test("a sum over nothing is zero, and an empty output is empty", async () => {
  expect([...(await contract("ab,bc->ac", [Tensor.real([2, 0]), Tensor.real([0, 1])])).data]).toEqual([0, 0]);
  expect((await contract("ab,bc->ac", [Tensor.real([0, 2]), Tensor.real([2, 3])])).shape).toEqual([0, 3]);
});

test("a copy keeps infinities, and shares no memory with its operand", async () => {
  const operand = Tensor.complex([2], [Infinity, 0, 1, -Infinity]);
  const copy = await contract("a->a", [operand]);
  expect(copy.data).toEqual(operand.data);
  expect(copy.data.buffer).not.toBe(operand.data.buffer);
});

test("a ring of 5,000 rotations, with integer modes, is the rotation by their sum", async () => {
  const [count, angle] = [5000, 0.001];
  const rotation = Tensor.real([2, 2], [Math.cos(angle), -Math.sin(angle), Math.sin(angle), Math.cos(angle)]);
  const inputs = Array.from({ length: count }, (_, n) => [n, (n + 1) % count]);
  const trace = await contract({ inputs, output: [] }, Array(count).fill(rotation), { pathFinder: "greedy" });
  expect(trace.data[0]).toBeCloseTo(2 * Math.cos(count * angle), 10);
});

test("modes that only one operand has are summed before the product", async () => {
  const ones = Tensor.real([200_000], new Float64Array(200_000).fill(1));
  expect((await contract("a,b->", [ones, ones])).data[0]).toBe(4e10);
});

describe("refuses", () => {
  test("extents that differ, naming the mode and the operands", async () => {
    const job = contract("ab,bc->ac", [Tensor.real([2, 3]), Tensor.real([4, 5])]);
    await expect(job).rejects.toMatchObject(refusal("INVALID_ARGUMENT", /"b".* 3 in operand 0.* 4 in operand 1/));
  });

  test.each([
    ["a bare tensor", Tensor.real([2]), /list of tensors/],
    ["an array", [[1, 2]], /Operand 0 must be a real or complex Tensor/],
    ["a hole", Array(1), /Operand 0 must be/],
    ["bytes", [Tensor.bytes([2])], /tensor of bytes/],
  ])("%s as the operands", async (_, operands, message) => {
    await expect(contract("a->", operands)).rejects.toMatchObject(refusal("INVALID_ARGUMENT", message));
  });

  test("a tensor whose data was taken", async () => {
    const tensor = Tensor.real([2]);
    Tensor.real([2], tensor.data, { ownership: "take" });
    await expect(contract("a->", [tensor])).rejects.toMatchObject({ code: "DISPOSED" });
  });

  test.each([4, 60])("an outer product of %i vectors that cannot fit, before it starts", async (count) => {
    const modes = [...Array(count).keys()];
    const job = contract({ inputs: modes.map((mode) => [mode]), output: modes }, Array(count).fill(Tensor.real([1e4])));
    await expect(job).rejects.toMatchObject(refusal("OUT_OF_MEMORY", /The contraction needs .* is available/));
  });

  test("a memory limit below the output", async () => {
    const job = contract("a,b->ab", [Tensor.real([100]), Tensor.real([100])], { memoryLimit: 1000 });
    await expect(job).rejects.toMatchObject({ code: "OUT_OF_MEMORY" });
  });
});

test("progress rises to 1, and an abort stops a long contraction while the event loop turns", async () => {
  const { expression, operands } = einsumOf("ab,bc,cd,da->", { a: 300, b: 300, c: 300, d: 300 }, { kind: "real" });
  const shares = [];
  await contract(expression, operands, { onProgress: (share) => shares.push(share) });
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares.at(-1)).toBe(1);

  const controller = new AbortController();
  const onProgress = (share) => share > 0.1 && controller.abort();
  const endless = contract(expression, operands, { slicedModes: [..."abcd"], signal: controller.signal, onProgress });
  await expect(endless).rejects.toMatchObject({ code: "ABORTED" });
});
