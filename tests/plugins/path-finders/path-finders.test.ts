import { pathFinderConformance } from "ketwork/testing";
import { describe, expect, it } from "vitest";
import { Random } from "../../../core/math/index.js";
import { runModule } from "../../support/cli.js";
import { failure } from "../../support/failure.js";
import { leastCost, matrixChain, pathOf, randomNetwork, replay, squareLattice } from "../../support/networks.js";

describe.each(["greedy", "optimal", "hyper"])("%s", (pathFinder) => {
  for (const { name, run } of pathFinderConformance(pathFinder, { exact: pathFinder !== "greedy" })) it(name, run);

  it("stops when it is aborted", async () => {
    const network = pathFinder === "optimal" ? matrixChain(new Array(21).fill(1)) : squareLattice(12);
    const search = pathOf(network, { pathFinder, seconds: 1000, signal: AbortSignal.timeout(10) });
    await expect(search).rejects.toEqual(failure("ABORTED"));
  });
});

describe("optimal", () => {
  it("matches a search of every order", async () => {
    const random = new Random(3);
    for (let round = 0; round < 80; round++) {
      const network = randomNetwork(random, 1 + random.integer(6));
      expect((await pathOf(network, { pathFinder: "optimal" })).cost).toBe(leastCost(network));
    }
  });

  it("refuses a large network, and says when its time was too short", async () => {
    const find = (network, seconds) => pathOf(network, { pathFinder: "optimal", seconds });
    await expect(find(squareLattice(5))).rejects.toEqual(failure("LIMIT_EXCEEDED", /up to 20 operands, but got 25/));
    await expect(find(squareLattice(4), 1e-6)).rejects.toEqual(failure("LIMIT_EXCEEDED", /not found in time/));
  });
});

describe.each(["greedy", "hyper"])("%s on larger networks", (pathFinder) => {
  it("gives whole paths that cost no more than one greedy try", async () => {
    const random = new Random(4);
    for (let round = 0; round < 30; round++) {
      const network = randomNetwork(random, 11 + random.integer(70));
      const { path, cost } = await pathOf(network, { pathFinder, trials: round % 2 ? 6 : undefined });
      expect(replay(network, path).cost).toBe(cost);
      expect(cost).toBeLessThanOrEqual((await pathOf(network, { pathFinder: "greedy" })).cost);
    }
  });

  it("depends on the seed, and not on the threads or the instruction set", async () => {
    const network = squareLattice(9);
    const options = { pathFinder, trials: 20, memoryLimit: 8000, seed: 1 };
    const source = `
      import { findPath } from "ketwork/tensornet";
      const { inputs, output } = ${JSON.stringify(network)};
      const shapes = inputs.map((modes) => modes.map(() => 2));
      console.log(JSON.stringify(await findPath({ inputs, output }, shapes, ${JSON.stringify(options)})));`;
    const here = await pathOf(network, options);
    for (const env of [{ KETWORK_THREADS: "1", KETWORK_SIMD: "baseline" }, { KETWORK_THREADS: "5" }]) {
      expect(JSON.parse(runModule(source, { env }).stdout)).toEqual(here);
    }
    expect((await pathOf(network, { ...options, seed: 2 })).path).not.toEqual(here.path);
  });

  it("reports progress and leaves the event loop free", async () => {
    const fractions = [];
    await pathOf(squareLattice(10), { pathFinder, seconds: 0.4, onProgress: (fraction) => fractions.push(fraction) });
    expect(fractions.some((fraction) => fraction > 0 && fraction < 1)).toBe(true);
  });

  it("takes thousands of tensors that all share a mode", async () => {
    const { inputs, output, extents } = matrixChain(new Array(5001).fill(2));
    const batch = extents.push(3) - 1;
    const network = { inputs: inputs.map((modes) => [...modes, batch]), output: [...output, batch], extents };
    expect((await pathOf(network, { pathFinder })).cost).toBe(4999 * 24);
  });

  it("refuses a network whose cost is beyond counting", async () => {
    const search = pathOf(squareLattice(22, 2 ** 50), { pathFinder });
    await expect(search).rejects.toEqual(failure("LIMIT_EXCEEDED", /1e300/));
  });
});

describe("hyper", () => {
  it("reaches the optimum of networks that it does not search in full", async () => {
    const random = new Random(5);
    for (let round = 0; round < 10; round++) {
      const network = randomNetwork(random, 15, 14);
      const [found, best] = [await pathOf(network, { trials: 32 }), await pathOf(network, { pathFinder: "optimal" })];
      expect(found.cost / best.cost).toBeLessThanOrEqual(1.01);
    }
  });

  it("does as well as the textbook recurrence on a long chain with many different extents", async () => {
    const random = new Random(6);
    const extents = Array.from({ length: 101 }, () => 2 + random.integer(500));
    const least = extents.map(() => extents.map(() => 0));
    for (let end = 2; end < extents.length; end++) {
      for (let start = end - 2; start >= 0; start--) {
        const costAt = (cut) => least[start][cut] + least[cut][end] + extents[start] * extents[cut] * extents[end];
        least[start][end] = Math.min(...Array.from({ length: end - start - 1 }, (_, k) => costAt(start + 1 + k)));
      }
    }
    expect((await pathOf(matrixChain(extents), { trials: 16 })).cost / least[0][100]).toBeLessThanOrEqual(1.01);
  });

  it.each([16, 48])("beats a sweep by rows on a lattice of side %i", async (side) => {
    const network = squareLattice(side);
    const byRows = await pathOf(network, { path: [[...network.inputs.keys()]] });
    expect((await pathOf(network, { trials: 6 })).cost).toBeLessThan(byRows.cost);
  });

  it("slices more cheaply with the tree than after it", async () => {
    const [network, memoryLimit] = [squareLattice(12), 2 ** 15];
    const { path } = await pathOf(network, { trials: 16 });
    const after = await pathOf(network, { path, memoryLimit });
    expect((await pathOf(network, { trials: 16, memoryLimit })).cost).toBeLessThan(after.cost);
  });
});
