import assert from "node:assert/strict";
import { Tensor } from "ketwork";
import { contract, Network } from "ketwork/tensornet";
import { checkOnRanks } from "../../../support/rank-checks.js";

const expression = "abc,ade,bdf,cefg->g";
const shapes = [
  [3, 4, 5],
  [3, 2, 4],
  [4, 2, 3],
  [5, 4, 3, 2],
];
const operands = shapes.map((shape, place) => {
  const tensor = Tensor.complex(shape);
  tensor.data.set(tensor.data.map((_, n) => Math.sin(n * n + place)));
  return tensor;
});

function assertClose(actual, expected) {
  assert.deepEqual(actual.shape, expected.shape);
  assert.ok(actual.data.every((part, n) => Math.abs(part - expected.data[n]) < 1e-11));
}

await checkOnRanks({
  async "a contraction equals that of one process, with the same bits on every rank"(comm) {
    const result = await contract(expression, operands, { comm });
    assertClose(result, await contract(expression, operands));
    for (const data of comm.allGatherValues(result.data)) assert.deepEqual(data, result.data);
  },

  async "ranks agree on a plan that has a slice for each, also after a search by the clock"(comm) {
    const network = await Network.create(expression, shapes, { comm, pathFinder: "greedy", seconds: 0.01 });
    assert.ok(network.info.slices >= comm.size);
    for (const info of comm.allGatherValues(network.info)) assert.deepEqual(info, network.info);
  },

  async "groups of slices and gradients are shared too"(comm) {
    const shared = await Network.create(expression, shapes, { comm, slicedModes: ["c", "g"], constants: [1] });
    const alone = await Network.fromJSON(shared.toJSON());
    const outputGradient = Tensor.complex([2], [1, 2, 3, 4]);
    for (const slices of [undefined, [7, 2], { start: 1, end: 8, step: 2 }]) {
      assertClose(await shared.contract(operands, { slices }), await alone.contract(operands, { slices }));
      const expected = await alone.gradients(operands, outputGradient, { slices });
      const actual = await shared.gradients(operands, outputGradient, { slices });
      for (const [place, gradient] of actual.entries()) assertClose(gradient, expected[place]);
    }
  },

  async "a network with fewer slices than ranks works"(comm) {
    const scalars = [Tensor.real([], [3]), Tensor.real([1], [5])];
    assert.equal((await contract(",a->", scalars, { comm })).data[0], 15);
  },

  async "ranks with different operands all fail"(comm) {
    const job = contract("a->", [Tensor.real([2], [1, comm.rank])], { comm });
    await assert.rejects(job, { code: "RANKS_DIFFER", message: /the same operands for contract/ });
  },

  async "a failure on one rank reaches the others"(comm) {
    const pathFinder = comm.rank === 1 ? "no-such-finder" : "greedy";
    await assert.rejects(contract(expression, operands, { comm, pathFinder }), /no-such-finder/);
  },

  async "an abort on one rank before the job starts reaches the others"(comm) {
    const signal = comm.rank === 1 ? AbortSignal.abort() : undefined;
    await assert.rejects(contract(expression, operands, { comm, signal }), /aborted/);
    comm.barrier();
  },
});
