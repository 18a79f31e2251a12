import { z } from "zod";
import type { Axis } from "./axis.js";
import { type Content, colors, label, line, rounded, TITLE_HEIGHT, widestText } from "./svg.js";

export interface ChartOptions {
  readonly title?: string;
  readonly xLabel?: string;
  readonly yLabel?: string;
  /** In pixels; 720 by 440 unless given. */
  readonly width?: number;
  readonly height?: number;
}

export const chartOptions = {
  title: z.string().optional(),
  xLabel: z.string().optional(),
  yLabel: z.string().optional(),
  width: z.number().min(240).max(100_000).default(720),
  height: z.number().min(180).max(100_000).default(440),
};

type Settings = ChartOptions & { readonly width: number; readonly height: number };

const EDGE = 16;
const AXIS_LABEL_ROOM = 24;

/** The rectangle in which a chart's data are drawn, with its vertical axis and the names of both axes. */
export class Frame {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;

  /** `room` is what the chart needs under the frame for its ticks, and to its right. */
  constructor(
    private readonly settings: Settings,
    private readonly axis: Axis,
    room: { readonly below: number; readonly beside: number },
  ) {
    const { title, xLabel, yLabel, width, height } = settings;
    this.left = EDGE + (yLabel ? AXIS_LABEL_ROOM : 0) + widestText(axis.ticks.map(({ text }) => text)) + 8;
    this.right = width - EDGE - room.beside;
    this.top = EDGE + 8 + (title ? TITLE_HEIGHT : 0);
    this.bottom = height - EDGE - (xLabel ? AXIS_LABEL_ROOM : 0) - room.below;
  }

  x(fraction: number): number {
    return this.left + fraction * (this.right - this.left);
  }

  y(value: number): number {
    return this.bottom - this.axis.fraction(value) * (this.bottom - this.top);
  }

  render(): Content {
    const { left, right, top, bottom } = this;
    const { xLabel, yLabel, height } = this.settings;
    const turned = { transform: `translate(${EDGE + 6} ${rounded((top + bottom) / 2)}) rotate(-90)` };
    return [
      this.axis.ticks.map(({ value, text }) => [
        line(left, this.y(value), right, this.y(value), gridStyle(text)),
        text && label(text, left - 8, this.y(value), "end", { fill: colors.muted }),
      ]),
      line(left, bottom, right, bottom, { stroke: colors.muted }),
      xLabel && label(xLabel, this.x(0.5), height - EDGE - 6, "middle"),
      yLabel && label(yLabel, 0, 0, "middle", turned),
    ];
  }
}

/** A grid line without a label is fainter. */
export function gridStyle(tickText: string): Record<string, string | number> {
  return tickText ? { stroke: colors.grid } : { stroke: colors.grid, opacity: 0.45 };
}
