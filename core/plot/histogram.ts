import { z } from "zod";
import { checkOptions, KetworkError, showValue } from "../extension/index.js";
import { axisFor } from "./axis.js";
import { type ChartOptions, chartOptions, Frame } from "./frame.js";
import {
  type Content,
  colors,
  element,
  FONT_SIZE,
  label,
  MONOSPACE,
  palette,
  picture,
  rounded,
  widestText,
} from "./svg.js";

type CountTable = Readonly<Record<string, number>>;

/** The result of `sample`, or any counts or probabilities by name. */
export type HistogramData = CountTable | ReadonlyMap<string, number> | { toJSON(): CountTable };

export interface HistogramOptions extends ChartOptions {
  /** Only this many of the highest bars are drawn, and the picture says so; 32 unless given. */
  readonly maxBars?: number;
}

type Bar = readonly [name: string, value: number];

const optionsSchema = z.object({ ...chartOptions, maxBars: z.number().int().positive().default(32) });
const WIDEST_BAR = 72;

function barsOf(data: HistogramData): Bar[] {
  const table = typeof Object(data).toJSON === "function" ? Object(data).toJSON() : data;
  const entries: [unknown, unknown][] = table instanceof Map ? [...table] : Object.entries(table ?? {});
  if (entries.length === 0) {
    throw new KetworkError("INVALID_ARGUMENT", `A histogram needs at least one count, but got ${showValue(data)}.`);
  }
  return entries.map(([name, value]) => {
    if (typeof value === "number" && value >= 0 && value < Infinity) return [String(name), value];
    throw new KetworkError(
      "INVALID_ARGUMENT",
      `The count of "${name}" must be a number from 0 up, but is ${showValue(value)}.`,
    );
  });
}

function omissionNote(shown: readonly Bar[], all: readonly Bar[]): string | undefined {
  if (shown.length === all.length) return undefined;
  const total = (bars: readonly Bar[]) => bars.reduce((sum, [, value]) => sum + value, 0);
  const percent = Number(((100 * total(shown)) / (total(all) || 1)).toPrecision(3));
  return `The highest ${shown.length} of ${all.length.toLocaleString("en-US")} bars, ${percent}% of the total`;
}

function nameUnder(name: string, x: number, y: number, isTurned: boolean): Content {
  const font = { "font-family": MONOSPACE };
  if (!isTurned) return label(name, x, y + 14, "middle", font);
  return label(name, 0, 0, "end", { ...font, transform: `translate(${rounded(x)} ${rounded(y + 8)}) rotate(-90)` });
}

/** Draws counts as bars in the order of their names, and returns SVG text. */
export function histogram(data: HistogramData, options?: HistogramOptions): string {
  const settings = checkOptions(optionsSchema, options, "histogram");
  const all = barsOf(data).sort((a, b) => b[1] - a[1]);
  const bars = all.slice(0, settings.maxBars).sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true }));
  const axis = axisFor([0, all[0][1] || 1, ...bars.map(([, value]) => value)], "linear", 5);
  const flat = new Frame(settings, axis, { below: 22, beside: 0 });
  const slot = (flat.right - flat.left) / bars.length;
  const nameWidth = widestText(bars.map(([name]) => name));
  const isTurned = nameWidth + 6 > slot;
  // Long names that are turned on end make the picture taller, unless its height was asked for.
  const height = settings.height + (isTurned && options?.height === undefined ? Math.max(0, nameWidth - 60) : 0);
  const frame = isTurned
    ? new Frame({ ...settings, height }, axis, { below: Math.min(nameWidth + 10, height * 0.7), beside: 0 })
    : flat;

  const values = bars.map(([, value]) =>
    Number.isInteger(value) ? value.toLocaleString("en-US") : value.toPrecision(3),
  );
  const note = omissionNote(bars, all);
  const hasValues = !note && widestText(values) < slot;
  const nameEvery = Math.ceil(FONT_SIZE / slot);
  const width = Math.min(0.76 * slot, WIDEST_BAR);
  const drawn = bars.map(([name, value], index) => {
    const [x, y] = [frame.x((index + 0.5) / bars.length), frame.y(value)];
    const tooltip = element("title", {}, `${name}: ${value}`);
    return [
      element("rect", { x: x - width / 2, y, width, height: frame.bottom - y, fill: palette[0] }, tooltip),
      hasValues ? label(values[index], x, y - 10, "middle") : undefined,
      index % nameEvery === 0 ? nameUnder(name, x, frame.bottom, isTurned) : undefined,
    ];
  });
  const noted = note && label(note, frame.right, frame.top - 12, "end", { fill: colors.muted });
  return picture(settings.width, height, settings.title, [frame.render(), drawn, noted]);
}
