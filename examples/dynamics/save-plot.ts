import { writeFileSync } from "node:fs";
import { linePlot } from "ketwork/plot";

/** Writes NAME.svg into the current folder, with a line for each curve. */
export function savePlot(
  name: string,
  x: Float64Array,
  curves: Record<string, Float64Array>,
  options: { title: string; xLabel?: string; yLabel?: string },
): void {
  const series = Object.entries(curves).map(([label, y]) => ({ label, x, y }));
  writeFileSync(`${name}.svg`, linePlot(series, { xLabel: "time", yLabel: "expectation value", ...options }));
  console.log(`wrote ${name}.svg`);
}
