import { PathFinder } from "ketwork/tensornet";
import { pathFinderConformance } from "ketwork/testing";
import { expect, it } from "vitest";

class InOrder extends PathFinder {
  find({ network }) {
    return { path: network.inputs.slice(1).map(() => [0, 1]) };
  }
}

async function failedChecks(methods, options) {
  const failed = [];
  for (const { name, run } of pathFinderConformance(Object.assign(new InOrder(), methods), options)) {
    await run().catch(() => failed.push(name));
  }
  return failed.join("\n");
}

const { find } = new InOrder();
const backwards = ({ network }) => ({ path: [[...network.inputs.keys()].reverse()] });
let calls = 0;

it("passes the plainest of finders", async () => expect(await failedChecks({})).toBe(""));

it.each([
  [/a lone tensor/, { find: (problem) => (problem.network.inputs.length > 1 ? find(problem) : { path: [[0, 1]] }) }],
  [/a lattice/, { find: ({ network }) => ({ path: network.inputs.slice(1).map((_, k) => [k, k + 1]) }) }],
  [/almost no time/, { find: (problem) => (problem.seconds ? { path: [] } : find(problem)) }],
  [/memory limit/, { find: (p) => ({ ...find(p), slicedModes: p.maxTensorSize < Infinity ? ["a"] : [] }) }],
  [/number of slices/, { find: (p) => ({ ...find(p), slicedModes: p.minSlices > 1 ? [99] : [] }) }],
  [/repeats itself/, { find: (problem) => (calls++ % 4 < 2 ? find : backwards)(problem) }],
  [/find and findAsync/, { findAsync: async (problem) => backwards(problem) }],
  [/leaves the problem/, { find: (problem) => problem.network.inputs.reverse() && find(problem) }],
])("fails a finder on %s", async (name, methods) => expect(await failedChecks(methods)).toMatch(name));

it("fails a finder that claims to be exact and is not", async () => {
  expect(await failedChecks({ find: backwards }, { exact: true })).toBe("finds the cheapest path");
});
