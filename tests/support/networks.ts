import { findPath } from "ketwork/tensornet";

const range = (length) => Array.from({ length }, (_, index) => index);

/** Labels are indices into `extents`. It has traces, hyperedges, lone modes, scalars and extents of 1. */
export function randomNetwork(random, operands, modes = Math.ceil(1.5 * operands)) {
  const extents = range(modes).map(() => 1 + random.integer(5));
  const inputs = range(operands).map(() => range(random.integer(5)).map(() => random.integer(modes)));
  const output = random.shuffle([...new Set(inputs.flat())]).slice(0, random.integer(3));
  return { inputs, output, extents };
}

export function squareLattice(side, extent = 2) {
  const inputs = range(side * side).map(() => []);
  const extents = [];
  for (const site of inputs.keys()) {
    for (const other of [site % side < side - 1 ? site + 1 : Infinity, site + side]) {
      if (other >= inputs.length) continue;
      for (const end of [site, other]) inputs[end].push(extents.length);
      extents.push(extent);
    }
  }
  return { inputs, output: [], extents };
}

export function matrixChain(extents) {
  return { inputs: range(extents.length - 1).map((k) => [k, k + 1]), output: [0, extents.length - 1], extents };
}

export function pathOf({ inputs, output, extents }, options) {
  const shapes = inputs.map((modes) => modes.map((mode) => extents[mode]));
  return findPath({ inputs, output }, shapes, options);
}

const product = (modes, extents) => [...new Set(modes)].reduce((size, mode) => size * extents[mode], 1);

function joinPair(tensors, pair, output) {
  const rest = tensors.filter((_, position) => !pair.includes(position));
  const loop = pair.flatMap((position) => tensors[position]);
  const needed = [...output, ...rest.flat()];
  return { loop, rest, result: [...new Set(loop)].filter((mode) => needed.includes(mode)) };
}

/** Follows a path on plain lists, and reports it as `findPath` should, with memory in elements. */
export function replay({ inputs, output, extents }, path, slicedModes = []) {
  const size = (modes) =>
    product(modes, extents) /
    product(
      slicedModes.filter((m) => modes.includes(m)),
      extents,
    );
  const slices = product(slicedModes, extents);
  const held = slices > 1 ? product(output, extents) : 0;
  const report = { slices, cost: 0, largestTensor: size(output), peak: 0 };
  if (path.length === 0) report.peak = held + size(inputs[0]) + size(output);
  let tensors = inputs;
  for (const pair of path) {
    const { loop, rest, result } = joinPair(tensors, pair, output);
    const alive = [...rest.filter((modes) => !inputs.includes(modes)), ...pair.map((at) => tensors[at]), result];
    report.peak = Math.max(
      report.peak,
      alive.map(size).reduce((sum, elements) => sum + elements, held),
    );
    report.cost += slices * size(loop);
    report.largestTensor = Math.max(report.largestTensor, size(result));
    tensors = [...rest, result];
  }
  if (tensors.length !== 1) throw new Error(`The path leaves ${tensors.length} tensors.`);
  return report;
}

/** By trying every pair at every step. */
export function leastCost({ inputs, output, extents }) {
  let least = inputs.length === 1 ? 0 : Infinity;
  for (const second of inputs.keys()) {
    for (const first of range(second)) {
      const { loop, rest, result } = joinPair(inputs, [first, second], output);
      least = Math.min(least, product(loop, extents) + leastCost({ inputs: [...rest, result], output, extents }));
    }
  }
  return least;
}
