import { findPath } from "ketwork/tensornet";
import { type Row, timed } from "../frame/row.js";
import { gridCircuit, type Network, randomHypergraph, randomRegular, squareLattice } from "../inputs/networks.js";

interface Job extends Network {
  readonly seconds: number;
  /** In elements. */
  readonly maxTensorSize?: number;
}

interface Found {
  readonly cost: number;
  readonly largestTensor: number;
}

const SECONDS = 5;

function search({ inputs, output, extents, seconds, maxTensorSize }: Job): Promise<Found> {
  const shapes = inputs.map((modes) => modes.map((mode) => extents[mode]));
  // The peer bounds one tensor and we bound the peak: this is room for three such tensors and the output.
  const memoryLimit = maxTensorSize && 3 * maxTensorSize + 1;
  return findPath({ inputs, output }, shapes, { seconds, memoryLimit, elementBytes: 1 });
}

function row(name: string, network: () => Network, maxTensorSize?: number): Row<Job, Found> {
  return {
    name,
    prepare: () => ({ ...network(), seconds: SECONDS, maxTensorSize }),
    measure: (job) => timed(() => search(job)),
    peers: [{ label: "cotengra", module: "peer_paths", function: "search" }],
    agree: (...sides) =>
      sides.every((side) => side.largestTensor <= (maxTensorSize ?? Infinity)) || "a tensor is too large",
    score: { unit: "multiplications", of: ({ cost }) => cost },
  };
}

export default [
  row("3-regular, 250 tensors", () => randomRegular(250, 3, 1)),
  row("5-regular, 100 tensors", () => randomRegular(100, 5, 2)),
  row("hypergraph, 100 modes on 150 tensors", () => randomHypergraph(100, 150, 3)),
  row("square lattice, 24 x 24", () => squareLattice(24)),
  row("circuit, 6 x 9 qubits, depth 20", () => gridCircuit(6, 9, 20)),
  row("that circuit, sliced to 2^24 elements", () => gridCircuit(6, 9, 20), 2 ** 24),
];
