import { z } from "zod";
import { checkOptions, KetworkError } from "../extension/index.js";
import type { ScaleName } from "./axis.js";

export interface Series {
  readonly y: ArrayLike<number>;
  /** 0, 1, 2, ... unless given. */
  readonly x?: ArrayLike<number>;
  /** Puts the series in the legend. */
  readonly label?: string;
  /** Error bars: a distance either side of `y`, or the two ends of each bar. */
  readonly error?: ArrayLike<number> | { readonly low: ArrayLike<number>; readonly high: ArrayLike<number> };
  /** Unless given, a series of up to 40 points has both, and a longer one is a line. */
  readonly style?: "line" | "points" | "both";
}

export interface Point {
  readonly x: number;
  readonly y: number;
  readonly bar?: readonly [low: number, high: number];
}

export interface Curve {
  readonly points: readonly Point[];
  readonly label?: string;
  readonly style: "line" | "points" | "both";
}

const MOST_MARKERS = 40;

const numbers = z.preprocess(
  (value) => (ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value),
  z.array(z.number("expected a finite number")),
);

const seriesSchema = z.object({
  y: numbers,
  x: numbers.optional(),
  label: z.string().optional(),
  error: z
    .union([numbers, z.strictObject({ low: numbers, high: numbers })], "expected finite numbers, or { low, high }")
    .optional(),
  style: z.enum(["line", "points", "both"]).optional(),
});

/** Checks a series against the axes that it will be drawn on. */
export function toCurve(series: Series, owner: string, xScale: ScaleName, yScale: ScaleName): Curve {
  const { y, x: given, label, error, style } = checkOptions(seriesSchema, series ?? null, owner);
  const x = given ?? y.map((_, index) => index);
  const invalid = (problem: string) => new KetworkError("INVALID_ARGUMENT", `In ${owner}, ${problem}.`);
  const errors = Array.isArray(error) ? { error } : error;
  for (const [name, values] of Object.entries({ x, ...errors })) {
    if (values.length !== y.length) throw invalid(`"${name}" has ${values.length} values, but "y" has ${y.length}`);
  }
  const points = y.map((value, index): Point => {
    if (!error) return { x: x[index], y: value };
    const [low, high] = Array.isArray(error)
      ? [value - error[index], value + error[index]]
      : [error.low[index], error.high[index]];
    if (low > high) throw invalid(`the error bar of point ${index} runs backwards, from ${low} to ${high}`);
    return { x: x[index], y: value, bar: [low, high] };
  });
  for (const [index, point] of points.entries()) {
    // A rate of 0 with an interval above it is a result, and is drawn as its bar alone.
    const height = point.y === 0 && point.bar ? point.bar[1] : point.y;
    if ((xScale === "log" && point.x <= 0) || (yScale === "log" && height <= 0)) {
      throw invalid(`point ${index}, (${point.x}, ${point.y}), has no place on a log axis. Leave it out`);
    }
  }
  return { points, label, style: style ?? (points.length <= MOST_MARKERS ? "both" : "line") };
}
