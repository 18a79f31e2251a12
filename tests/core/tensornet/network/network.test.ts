import { Tensor } from "ketwork";
import { contract, Network } from "ketwork/tensornet";
import { describe, expect, test } from "vitest";
import { compile } from "../../../../core/tensornet/network/compile.js";
import { parseNetwork, planPath } from "../../../../core/tensornet/paths/index.js";
import { einsumOf, expectTensor, naiveEinsum, randomEinsum, randomTensor } from "../../../support/einsum.js";

/** The example of cuTensorNet's manual, with smaller extents. */
const fourTensors = (seed = 1) => einsumOf("abcdef,bgheij,magfik,lchdjm->kl", { a: 3, k: 3, l: 4, h: 3 }, {}, seed);

function sumOf(tensors) {
  return tensors[0].data.map((_, n) => tensors.reduce((sum, tensor) => sum + tensor.data[n], 0));
}

test("reports its plan, and takes no memory for it", async () => {
  const shapes = [
    [1e6, 2],
    [2, 1e7],
    [1e7, 1e6],
  ];
  using network = await Network.create("ab,bc,cd->ad", shapes, { kind: "real" });
  expect(network.info).toMatchObject({ slices: 1, cost: 2e13 + 2e12, largestTensor: 1e12 });
  expect(network.info.memory / 8).toBeCloseTo(1.1e13 + 2.4e7, -2);
  expect(network).toMatchObject({ shapes, outputShape: [1e6, 1e6], kind: "real", device: undefined });
});

test("runs on new data, and on data that was changed in place", async () => {
  const { expression, operands } = fourTensors();
  using network = await Network.create(expression, operands, { minSlices: 4 });
  for (const data of [operands, fourTensors(2).operands]) {
    expectTensor(await network.contract(data), naiveEinsum(expression, data));
    data[2].data[5] = 7;
    expectTensor(await network.contract(data), naiveEinsum(expression, data));
  }
  expect(network.device).toBe("cpu");
});

describe("slices", () => {
  test("are numbered with the first sliced mode fastest, and output modes may be among them", async () => {
    const matrix = Tensor.real([2, 3], [1, 2, 3, 4, 5, 6]);
    using network = await Network.create("ab->b", [matrix], { slicedModes: ["a", "b"] });
    expect([...(await network.contract([matrix], { slices: [3] })).data]).toEqual([0, 5, 0]);
    expect([...(await network.contract([matrix], { slices: [] })).data]).toEqual([0, 0, 0]);
  });

  test("in groups add up to the whole", async () => {
    const { expression, operands } = fourTensors();
    using network = await Network.create(expression, operands, { minSlices: 10 });
    expect(network.info.slices).toBeGreaterThanOrEqual(10);
    const parts = [];
    for (const slices of [[2, 0], { start: 1, step: 2 }, { start: 4, end: 7, step: 2 }, { start: 8, step: 2 }]) {
      parts.push(await network.contract(operands, { slices }));
    }
    expectTensor({ data: sumOf(parts) }, naiveEinsum(expression, operands));
  });

  test.each([[[6]], [[1, 1]], [{ end: 7 }], [{ start: 4, end: 2 }], [{ stop: 2 }], [[0.5]], [{ step: 0 }]])(
    "%j are refused",
    async (slices) => {
      using network = await Network.create("ab->", [[2, 3]], { slicedModes: ["a", "b"] });
      const job = network.contract([Tensor.real([2, 3])], { slices });
      await expect(job).rejects.toMatchObject({ code: "INVALID_OPTION" });
    },
  );

  test("keep the memory beside the operands within the limit", async () => {
    const extents = Object.fromEntries([..."abcdefghijm"].map((mode) => [mode, 3]));
    const { expression, operands } = einsumOf("abcdef,bgheij,magfik,lchdjm->kl", extents);
    const { data: expected } = await contract(expression, operands);
    const copies = operands.reduce((sum, { data }) => sum + data.byteLength, 16);
    for (const memoryLimit of [30_000, 12_000, 5000, 2000]) {
      using network = await Network.create(expression, operands, { memoryLimit, constants: [0, 1] });
      expect(network.info.slices).toBeGreaterThan(1);
      expect(network.info.memory - copies).toBeLessThanOrEqual(memoryLimit);
      expectTensor(await network.contract(operands), expected);
    }
  });
});

describe("constant operands", () => {
  test("have their products computed apart from the rest", () => {
    const network = parseNetwork("ab,bc,cd,d->a", [...Array(3).fill([9, 9]), [9]]);
    const plan = planPath(network, {
      path: [
        [0, 1],
        [0, 2],
        [0, 1],
      ],
    });
    const constantSteps = (constants) => compile(network, plan, { constants, keepsIntermediates: true }).code[3];
    expect([[], [0, 1], [0, 1, 2]].map(constantSteps)).toEqual([0, 1, 2]);
  });

  test("never leave a stale intermediate, whichever operand changes", async () => {
    for (let seed = 0; seed < 80; seed++) {
      const { expression, operands, slicedModes, random } = randomEinsum(seed);
      const constants = [...operands.keys()].filter(() => random.uniform() < 0.7);
      using network = await Network.create(expression, operands, { constants, slicedModes: slicedModes.slice(0, 1) });
      for (let round = 0; round < 4; round++) {
        expectTensor(await network.contract(operands), naiveEinsum(expression, operands));
        const place = random.integer(operands.length);
        if (round % 2) operands[place].data[0] += 1;
        else operands[place] = randomTensor(random, operands[place].shape);
      }
    }
  });
});

describe("jobs", () => {
  test("check the operands against the plan", async () => {
    using network = await Network.create("ab->a", [Tensor.real([2, 3])]);
    await expect(network.contract([Tensor.real([3, 2])])).rejects.toThrow("shape [2, 3], but has [3, 2]");
    await expect(network.contract([Tensor.complex([2, 3])])).rejects.toThrow("the network is real");
    await expect(network.contract([])).rejects.toThrow("a list of 1 operands");
    await expect(Network.create("a->", [[2]], { constants: [1] })).rejects.toThrow("names operand 1");
  });

  test("run one at a time, and finish when the network is disposed of under them", async () => {
    const { expression, operands } = fourTensors();
    const network = await Network.create(expression, operands);
    const first = network.contract(operands);
    const second = network.contract(operands);
    network.dispose();
    await expect(second).rejects.toMatchObject({ code: "BUSY" });
    expectTensor(await first, naiveEinsum(expression, operands));
    await expect(network.contract(operands)).rejects.toMatchObject({ code: "DISPOSED" });
  });

  test("work on after an abort", async () => {
    const { expression, operands } = einsumOf("ab,bc,ca->", { a: 1000, b: 1000, c: 1000 }, { kind: "real" });
    using network = await Network.create(expression, operands, { slicedModes: [..."abc"], constants: [0] });
    const job = network.contract(operands, { signal: AbortSignal.timeout(30) });
    await expect(job).rejects.toMatchObject({ code: "ABORTED" });
    const { data } = await network.contract(operands, { slices: [0] });
    expect(data[0]).toBeCloseTo(operands[0].data[0] * operands[1].data[0] * operands[2].data[0], 14);
  });
});
