import { findPath, PathFinder } from "ketwork/tensornet";
import { describe, expect, it } from "vitest";
import { Random } from "../../../../core/math/index.js";
import { failure } from "../../../support/failure.js";
import { matrixChain, pathOf, randomNetwork, replay, squareLattice } from "../../../support/networks.js";

const chain = matrixChain([2, 3, 4, 5]);

function randomPath(random, operands) {
  return Array.from({ length: operands - 1 }, (_, step) => {
    const positions = Array.from({ length: operands - step }, (_, position) => position);
    return random.shuffle(positions).slice(0, 2);
  });
}

function expectTrueReport(network, info, elementBytes = 16) {
  const { peak, ...report } = replay(network, info.path, info.slicedModes);
  expect(info).toMatchObject({ ...report, peakMemory: peak * elementBytes });
}

function finderOf(find) {
  return new (class Acme extends PathFinder {
    find = find;
  })();
}

describe("the report", () => {
  it("describes a product of three matrices", async () => {
    expect(
      await findPath("ab,bc,cd->ad", [
        [2, 3],
        [3, 4],
        [4, 5],
      ]),
    ).toEqual({
      path: [
        [0, 1],
        [0, 1],
      ],
      slicedModes: [],
      slices: 1,
      cost: 24 + 40,
      largestTensor: 10,
      peakMemory: (8 + 20 + 10) * 16,
      pathFinder: "hyper",
    });
  });

  it("agrees with a replay of any path and any slices", async () => {
    const random = new Random(1);
    for (let round = 0; round < 200; round++) {
      const network = randomNetwork(random, 1 + random.integer(12));
      const path = randomPath(random, network.inputs.length);
      const slicedModes = random.shuffle([...new Set(network.inputs.flat())]).slice(0, random.integer(4));
      const info = await pathOf(network, { path, slicedModes, elementBytes: 4 });
      expect(info).toMatchObject({ path, slicedModes, pathFinder: "given" });
      expectTrueReport(network, info, 4);
    }
  });

  it("turns steps of one or three tensors into pairs", async () => {
    expect((await pathOf(chain, { path: [[0], [0, 1], [0, 1]] })).path).toEqual([
      [1, 2],
      [0, 1],
    ]);
    expect((await pathOf(chain, { path: [[0, 1, 2]] })).cost).toBe(64);
    expect((await findPath("aa", [[2, 2]], { path: [[0]] })).path).toEqual([]);
  });

  it("counts no work for an empty mode", async () => {
    expect(await pathOf(matrixChain([2, 0, 0, 5]))).toMatchObject({ cost: 0, slices: 1, largestTensor: 10 });
  });

  it.each([
    [[[0, 1]], /leaves 2 tensors/],
    [
      [
        [0, 1],
        [0, 2],
      ],
      /Step 1 of the path has position 2, but the list then has positions 0 to 1/,
    ],
    [
      [
        [1, 1],
        [0, 1],
      ],
      /Step 0 of the path names a position twice/,
    ],
    [
      [
        [0, 1],
        [0, 1],
        [0, 1],
      ],
      /Step 2/,
    ],
    [[0, 1], /must be a pair/],
  ])("refuses the path %j", (path, message) =>
    expect(pathOf(chain, { path })).rejects.toEqual(failure("INVALID_OPTION", message)),
  );

  it.each([
    [{ path: [[0, 1, 2]], seconds: 1 }, /no search for "seconds"/],
    [{ slicedModes: ["z"] }, /mode "z", which no operand has/],
    [{ second: 1 }, /Did you mean "seconds"/],
    [{ trials: 0 }, /"trials"/],
    [{ minSlices: 121 }, /every mode gives only 120/],
  ])("refuses the options %j", (options, message) =>
    expect(pathOf(chain, options)).rejects.toEqual(failure("INVALID_OPTION", message)),
  );
});

describe("slicing", () => {
  it.each(["given", "greedy", "optimal", "hyper"])("meets the limits with no needless mode: %s", async (source) => {
    const random = new Random(2);
    for (let round = 0; round < 60; round++) {
      const network = randomNetwork(random, 1 + random.integer(12));
      const { inputs, output, extents } = network;
      const how = source === "given" ? { path: randomPath(random, inputs.length) } : { pathFinder: source };
      const everyMode = replay(network, randomPath(random, inputs.length), [...new Set(inputs.flat())]);
      const surelyEnough = output.reduce((size, mode) => size * extents[mode], 1) + inputs.length + 2;
      const room = surelyEnough + random.integer(40);
      const minSlices = Math.min(1 + random.integer(2) * random.integer(30), everyMode.slices);
      const info = await pathOf(network, { ...how, memoryLimit: 16 * room, minSlices });
      expectTrueReport(network, info);
      const meets = ({ peak, slices }) => peak <= room && slices >= minSlices;
      expect(meets(replay(network, info.path, info.slicedModes))).toBe(true);
      for (const dropped of info.slicedModes) {
        const others = info.slicedModes.filter((mode) => mode !== dropped);
        expect(meets(replay(network, info.path, others))).toBe(false);
      }
    }
  });

  it("slices nothing when the path fits, and something when it is a byte over", async () => {
    const { path, peakMemory } = await pathOf(squareLattice(4));
    expect((await pathOf(squareLattice(4), { path, memoryLimit: peakMemory })).slices).toBe(1);
    expect((await pathOf(squareLattice(4), { path, memoryLimit: peakMemory - 1 })).slices).toBeGreaterThan(1);
  });

  it("prefers a mode that every step has, which adds no work", async () => {
    const shapes = [
      [5, 5, 4],
      [5, 5, 4],
      [5, 5, 4],
    ];
    const info = await findPath("abz,bcz,cdz->adz", shapes, { path: [[0, 1, 2]], minSlices: 4 });
    expect(info).toMatchObject({ slicedModes: ["z"], cost: 1000 });
  });

  it("keeps the modes that were asked for, and adds to them", async () => {
    const { slicedModes, slices } = await pathOf(squareLattice(5), { slicedModes: [0], minSlices: 8 });
    expect([slicedModes[0], slices]).toEqual([0, 8]);
  });

  it("refuses an impossible limit without spending its budget", async () => {
    const tiny = (network, memoryLimit) => pathOf(network, { memoryLimit, seconds: 1000 });
    await expect(tiny(chain, 160)).rejects.toEqual(failure("OUT_OF_MEMORY", /160 bytes.*at least 208/));
    await expect(tiny(squareLattice(12), 100)).rejects.toEqual(failure("LIMIT_EXCEEDED", /2\^53 slices/));
  });

  it("refuses a limit that only the given path cannot meet", async () => {
    const path = [
      [0, 1],
      [0, 1],
      [0, 1],
      [0, 1],
      [0, 1],
    ];
    const planning = findPath("a,a,b,b,c,c->", new Array(6).fill([9]), { path, memoryLimit: 64 });
    await expect(planning).rejects.toEqual(failure("OUT_OF_MEMORY", /this path needs at least 96/));
  });
});

describe("another party's finder", () => {
  const inOrder = ({ network }) => ({ path: [[...network.inputs.keys()]] });

  it("is told the budget and the limits, and has its path sliced", async () => {
    const seen = [];
    const pathFinder = finderOf((problem) => {
      seen.push(problem);
      return inOrder(problem);
    });
    const options = {
      pathFinder,
      memoryLimit: 16 * 31,
      minSlices: 4,
      slicedModes: [0],
      seconds: 2,
      trials: 3,
      seed: 5,
    };
    const info = await pathOf(squareLattice(5), options);
    expect(seen).toMatchObject([{ maxTensorSize: 10, minSlices: 2, seconds: 2, trials: 3, seed: 5 }]);
    expect(seen[0].network.extents.slice(0, 2)).toEqual([1, 2]);
    expect(info.pathFinder).toBe("Acme");
    expect(replay(squareLattice(5), info.path, info.slicedModes).peak).toBeLessThanOrEqual(31);
  });

  it("has its slices taken if they are needed, and only then", async () => {
    const pathFinder = finderOf((problem) => ({ ...inOrder(problem), slicedModes: [3] }));
    expect((await pathOf(chain, { pathFinder, minSlices: 2 })).slicedModes).toEqual([3]);
    expect((await pathOf(chain, { pathFinder })).slicedModes).toEqual([]);
  });

  it.each([
    [() => ({ path: [[0, 1]] }), /"Acme" gave a wrong answer. The path leaves 2 tensors/],
    [() => [[0, 1, 2]], /Expected \{ path \}/],
    [(problem) => ({ ...inOrder(problem), slicedModes: ["a"] }), /slices "a"/],
    [() => JSON.parse("{"), /"Acme" failed/],
  ])("is blamed for fault %#", (find, message) =>
    expect(pathOf(chain, { pathFinder: finderOf(find) })).rejects.toEqual(failure("PLUGIN_FAILED", message)),
  );
});
