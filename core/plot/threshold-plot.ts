import { KetworkError, showValue } from "../extension/index.js";
import type { MemoryPoint } from "../qec/index.js";
import { linePlot } from "./line-plot.js";

const experimentOf = ({ code, decoder }: MemoryPoint): string => `${code} code, ${decoder}`;

const isPoint = (point: MemoryPoint): boolean => Array.isArray(point?.interval);

/** An SVG of logical against physical error rate, with a curve for each distance. The curves cross at the threshold. */
export function thresholdPlot(points: readonly MemoryPoint[]): string {
  if (!Array.isArray(points) || !points.every(isPoint)) {
    const message = `thresholdPlot takes the points that runMemoryExperiment gives, but got ${showValue(points)}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  const experiments = [...new Set(points.map(experimentOf))];
  const labelOf = (point: MemoryPoint): string => {
    if (point.distance === undefined) return experiments.length > 1 ? experimentOf(point) : point.code;
    return `${experiments.length > 1 ? `${experimentOf(point)}, ` : ""}distance ${point.distance}`;
  };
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
    title: experiments.join("; "),
    xLabel: "physical error rate",
    yLabel: "logical errors per shot",
    xScale: "log",
    yScale: "log",
  });
}
