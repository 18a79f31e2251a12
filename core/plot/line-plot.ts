import { z } from "zod";
import { checkOptions, KetworkError } from "../extension/index.js";
import { type Axis, axisFor, type ScaleName } from "./axis.js";
import { type ChartOptions, chartOptions, Frame, gridStyle } from "./frame.js";
import { type Curve, type Point, type Series, toCurve } from "./series.js";
import { type Content, colors, element, label, line, palette, picture, rounded, widestText } from "./svg.js";

export interface LinePlotOptions extends ChartOptions {
  readonly xScale?: ScaleName;
  readonly yScale?: ScaleName;
}

const scaleName = z.enum(["linear", "log"]).default("linear");
const optionsSchema = z.object({ ...chartOptions, xScale: scaleName, yScale: scaleName });

/** Once the colours run out, the dashes change. */
const dashes = [undefined, "7 4", "2 3"];
const LEGEND_KEY = 48;
const CAP = 4;

function strokeOf(index: number): { stroke: string; "stroke-width": number; "stroke-dasharray"?: string } {
  const dash = dashes[Math.floor(index / palette.length) % dashes.length];
  return { stroke: palette[index % palette.length], "stroke-width": 2, "stroke-dasharray": dash };
}

function marker(x: number, y: number, index: number): Content {
  return element("circle", { cx: x, cy: y, r: 3.5, fill: strokeOf(index).stroke });
}

/** A bar that reaches 0 on a log axis runs off the bottom, and has no cap there. */
function errorBar(x: number, ends: readonly number[], frame: Frame, index: number): Content {
  const style = { stroke: strokeOf(index).stroke, "stroke-width": 1.25 };
  const heights = ends.map((end) => frame.y(end));
  const [low, high] = heights.map((y) => (Number.isFinite(y) ? y : frame.bottom));
  return [
    line(x, low, x, high, style),
    heights.filter(Number.isFinite).map((y) => line(x - CAP, y, x + CAP, y, style)),
  ];
}

function drawCurve({ points, style }: Curve, index: number, frame: Frame, xAxis: Axis): Content {
  const xOf = (point: Point) => frame.x(xAxis.fraction(point.x));
  const placed = points.map((point) => [xOf(point), frame.y(point.y)]).filter(([, y]) => Number.isFinite(y));
  const path = placed.map((place) => place.map(rounded).join(",")).join(" ");
  return [
    points.map((point) => point.bar && errorBar(xOf(point), point.bar, frame, index)),
    style === "points"
      ? undefined
      : element("polyline", { points: path, fill: "none", "stroke-linejoin": "round", ...strokeOf(index) }),
    style === "line" ? undefined : placed.map(([x, y]) => marker(x, y, index)),
  ];
}

function drawXAxis(axis: Axis, frame: Frame): Content {
  return axis.ticks.map(({ value, text }) => {
    const x = frame.x(axis.fraction(value));
    return [
      line(x, frame.top, x, frame.bottom, gridStyle(text)),
      text && label(text, x, frame.bottom + 14, "middle", { fill: colors.muted }),
    ];
  });
}

/** The legend stands beside the frame, where it can hide no data. */
function drawLegend(curves: readonly Curve[], frame: Frame): Content {
  const named = [...curves.entries()].filter(([, curve]) => curve.label);
  const spacing = Math.min(22, (frame.bottom - frame.top) / named.length);
  return named.map(([index, { label: text = "", style }], row) => {
    const [x, y] = [frame.right + 16, frame.top + 8 + row * spacing];
    return [
      style === "points" ? undefined : line(x, y, x + 24, y, strokeOf(index)),
      style === "line" ? undefined : marker(x + 12, y, index),
      label(text, frame.right + LEGEND_KEY, y, "start"),
    ];
  });
}

/** Draws one series or several on shared axes, and returns SVG text. */
export function linePlot(series: Series | readonly Series[], options?: LinePlotOptions): string {
  const settings = checkOptions(optionsSchema, options, "linePlot");
  const { xScale, yScale, width, height } = settings;
  const curves = [series].flat().map((one, index) => toCurve(one, `series ${index} of linePlot`, xScale, yScale));
  const points = curves.flatMap((curve) => curve.points);
  if (points.length === 0) throw new KetworkError("INVALID_ARGUMENT", "A line plot needs at least one point.");

  const xs = points.map(({ x }) => x);
  const ys = points.flatMap(({ y, bar = [] }) => [y, ...bar]).filter((y) => yScale === "linear" || y > 0);
  const legendText = widestText(curves.map((curve) => curve.label ?? ""));
  const beside = legendText > 0 ? Math.min(LEGEND_KEY + 0.9 * legendText, width / 2) : 16;
  const frame = new Frame(settings, axisFor(ys, yScale, Math.round(height / 70)), { below: 22, beside });
  const xAxis = axisFor(xs, xScale, Math.max(2, Math.round((frame.right - frame.left) / 100)));
  return picture(width, height, settings.title, [
    drawXAxis(xAxis, frame),
    frame.render(),
    curves.map((curve, index) => drawCurve(curve, index, frame, xAxis)),
    drawLegend(curves, frame),
  ]);
}
