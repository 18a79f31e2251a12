import type { MemoryPoint } from "../qec/index.js";
import { linePlot } from "./line-plot.js";

/** An SVG of logical against physical error rate, with a curve for each distance. The curves cross at the threshold. */
export function thresholdPlot(points: readonly MemoryPoint[]): string {
  const labelOf = ({ code, distance }: MemoryPoint): string => (distance === undefined ? code : `distance ${distance}`);
  const sampled = points.filter(({ noise }) => noise > 0).sort((a, b) => a.noise - b.noise);
  const series = [...new Set(sampled.map(labelOf))].map((label) => {
    const curve = sampled.filter((point) => labelOf(point) === label);
    return {
      label,
      x: curve.map(({ noise }) => noise),
      y: curve.map(({ logicalErrorRate }) => logicalErrorRate),
      error: { low: curve.map(({ interval }) => interval[0]), high: curve.map(({ interval }) => interval[1]) },
    };
  });
  return linePlot(series, {
    title: [...new Set(points.map(({ code, decoder }) => `${code} code, ${decoder}`))].join("; "),
    xLabel: "physical error rate",
    yLabel: "logical errors per shot",
    xScale: "log",
    yScale: "log",
  });
}
