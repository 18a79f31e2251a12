// A sweep of a drive's frequency across a qubit's resonance, with two members in memory at a time.
import { op, spin } from "ketwork";
import { evolve, linspace } from "ketwork/dynamics";
import { savePlot } from "./save-plot.js";

const [splitting, strength] = [20 * Math.PI, 2 * Math.PI];
const ratios = linspace(0.5, 1.5, 61);
const hamiltonians = Array.from(
  ratios,
  (ratio) => op`${splitting / 2} Z0 + ${({ t }) => strength * Math.cos(ratio * splitting * t)} X0`,
);

const results = await evolve(hamiltonians, {
  dimensions: [2],
  schedule: linspace(0, 0.5, 51),
  initialState: "zero",
  observables: [spin.z(0)],
  maxBatchSize: 2,
});

const halfway = Float64Array.from(results, ({ expectations }) => expectations[0][25]);
const atEnd = Float64Array.from(results, ({ expectations }) => expectations[0][50]);
const labels = { title: "A resonance", xLabel: "drive frequency over qubit frequency", yLabel: "Z" };
savePlot("batch-of-hamiltonians", ratios, { "t = 0.25": halfway, "t = 0.5": atEnd }, labels);
