import { Tensor } from "ketwork";
import { Network } from "ketwork/tensornet";
import { expect, test } from "vitest";
import {
  einsumOf,
  elementTypes,
  expectTensor,
  naiveEinsum,
  randomEinsum,
  randomTensor,
} from "../../../support/einsum.js";

const dot = (a, b) => a.reduce((sum, part, n) => sum + part * b[n], 0);

test.each(elementTypes)("$kind gradients in $precision precision give the change of a loss", async (type) => {
  for (let seed = 0; seed < 80; seed++) {
    const { expression, operands, slicedModes, outputShape, random } = randomEinsum(seed, type);
    const outputGradient = randomTensor(random, outputShape, type);
    const withRespectTo = random.shuffle([...operands.keys()]).slice(random.integer(operands.length));
    const constants = [...operands.keys()].filter(() => random.uniform() < 0.4);
    using network = await Network.create(expression, operands, { constants, slicedModes: seed % 2 ? slicedModes : [] });
    const gradients = await network.gradients(operands, outputGradient, { withRespectTo });
    for (const [index, place] of withRespectTo.entries()) {
      // The loss outputGradient . output is linear in each operand, so its change along a direction is exact.
      const direction = randomTensor(random, operands[place].shape, type);
      const change = dot(naiveEinsum(expression, operands.with(place, direction)), outputGradient.data);
      expect(gradients[index].shape).toEqual(direction.shape);
      expect(dot([...direction.data], gradients[index].data)).toBeCloseTo(change, type.precision === "single" ? 3 : 10);
    }
  }
});

test("the gradient of a product is the conjugate of the other factor, and constants have none by default", async () => {
  const operands = [Tensor.complex([], [2, 3]), Tensor.complex([], [5, 7])];
  using network = await Network.create(",->", operands, { constants: [1] });
  const gradients = await network.gradients(operands, Tensor.real([], [1]));
  expect(gradients.map(({ data }) => [...data])).toEqual([[5, -7]]);
});

test("the gradient of a trace is the identity", async () => {
  using network = await Network.create("aa->", [[2, 2]], { kind: "real" });
  const [gradient] = await network.gradients([Tensor.real([2, 2], [1, 2, 3, 4])], Tensor.real([], [3]));
  expect([...gradient.data]).toEqual([3, 0, 0, 3]);
});

test("under a memory limit that makes them slice further, slices keep their numbers", async () => {
  const extents = Object.fromEntries([..."abcdefghijm"].map((mode) => [mode, 3]));
  const { expression, operands } = einsumOf("abcdef,bgheij,magfik,lchdjm->kl", extents);
  const outputGradient = Tensor.complex([2, 2], [1, 2, 3, 4, 5, 6, 7, 8]);
  using tight = await Network.create(expression, operands, { memoryLimit: 20_000 });
  using free = await Network.create(expression, operands, {
    path: tight.info.path,
    slicedModes: tight.info.slicedModes,
  });
  for (const slices of [undefined, [1]]) {
    const expected = await free.gradients(operands, outputGradient, { slices });
    const actual = await tight.gradients(operands, outputGradient, { slices });
    for (const [place, gradient] of actual.entries()) expectTensor(gradient, expected[place].data);
  }
});

test("a wrong output gradient or operand number is refused", async () => {
  const operands = [Tensor.real([2])];
  using network = await Network.create("a->a", operands);
  await expect(network.gradients(operands, Tensor.real([3]))).rejects.toThrow("gradient must have the shape [2]");
  await expect(network.gradients(operands, operands[0], { withRespectTo: [0, 0] })).rejects.toThrow("an operand twice");
});
