import { z } from "zod";
import { type Column, type Figure, layOut, type Mark, wrap } from "../circuits/draw/layout.js";
import { type Program, toCircuit } from "../circuits/kernels/kernel.js";
import { checkOptions } from "../extension/index.js";
import {
  type Content,
  colors,
  element,
  label,
  line,
  MONOSPACE,
  palette,
  picture,
  TITLE_HEIGHT,
  textWidth,
  widestText,
} from "./svg.js";

export interface CircuitDiagramOptions {
  readonly title?: string;
  /** The diagram continues below where it would be wider than this, in pixels; 1200 unless given. */
  readonly width?: number;
}

const optionsSchema = z.object({ title: z.string().optional(), width: z.number().min(240).default(1200) });

const EDGE = 16;
const WIRE_SPACING = 44;
const BOX_HEIGHT = 30;
const COLUMN_GAP = 12;
const CAPTION_HEIGHT = 20;
const ROW_GAP = 20;
const pen = { stroke: palette[0], "stroke-width": 1.5 };
const readoutPen = { stroke: colors.muted, "stroke-width": 1.5 };

function boxWidth(text = ""): number {
  return Math.max(BOX_HEIGHT, textWidth(text) + 14);
}

function widthOf({ figures, caption = "" }: Column): number {
  const widths = figures.flatMap(({ marks }) => marks.map((mark) => boxWidth(mark.label)));
  return widths.reduce((widest, width) => Math.max(widest, width), textWidth(caption)) + COLUMN_GAP;
}

function drawMark({ glyph, label: text = "" }: Mark, x: number, y: number): Content {
  const circle = (r: number, fill: string) => element("circle", { cx: x, cy: y, r, fill, ...pen });
  switch (glyph) {
    case "control":
      return circle(4.5, palette[0]);
    case "open-control":
      return circle(4.5, colors.paper);
    case "target":
      return [circle(10, colors.paper), line(x - 10, y, x + 10, y, pen), line(x, y - 10, x, y + 10, pen)];
    case "swap":
      return [line(x - 6, y - 6, x + 6, y + 6, pen), line(x - 6, y + 6, x + 6, y - 6, pen)];
    case "barrier":
      return element("rect", {
        x: x - 5,
        y: y - WIRE_SPACING / 2,
        width: 10,
        height: WIRE_SPACING,
        fill: colors.muted,
        opacity: 0.25,
      });
    default: {
      const width = boxWidth(text);
      const style = glyph === "box" ? { fill: "#e6f1f8", ...pen } : { fill: "#f0f2f4", ...readoutPen };
      const box = element("rect", {
        x: x - width / 2,
        y: y - BOX_HEIGHT / 2,
        width,
        height: BOX_HEIGHT,
        rx: 4,
        ...style,
      });
      return [box, label(text, x, y, "middle")];
    }
  }
}

/** `top` is the upper edge of the band in which qubit 0 runs. */
function wireY(qubit: number, top: number): number {
  return top + (qubit + 0.5) * WIRE_SPACING;
}

function drawFigure(figure: Figure, x: number, top: number): Content {
  const isLinked = figure.isJoined && figure.top < figure.bottom;
  return [
    isLinked ? line(x, wireY(figure.top, top), x, wireY(figure.bottom, top), pen) : undefined,
    figure.marks.map((mark) => drawMark(mark, x, wireY(mark.qubit, top))),
  ];
}

function drawRow(row: readonly Column[], names: readonly string[], left: number, top: number): Content {
  const bottom = top + names.length * WIRE_SPACING;
  let right = left + COLUMN_GAP / 2;
  const columns = row.map((column) => {
    const width = widthOf(column);
    const x = right + width / 2;
    right += width;
    return [
      column.caption && label(column.caption, x, top - CAPTION_HEIGHT / 2, "middle", { fill: palette[1] }),
      column.isDivider ? line(x, top, x, bottom, { stroke: palette[1], "stroke-dasharray": "5 3" }) : undefined,
      column.figures.map((figure) => drawFigure(figure, x, top)),
    ];
  });
  const wires = names.map((name, qubit) => {
    const y = wireY(qubit, top);
    return [label(name, left - 8, y, "end"), line(left, y, right + COLUMN_GAP / 2, y, { stroke: colors.muted })];
  });
  return [wires, columns];
}

/** Draws a program with qubit 0 at the top, and returns SVG text. */
export function circuitDiagram(program: Program, options?: CircuitDiagramOptions): string {
  const { title, width } = checkOptions(optionsSchema, options, "circuitDiagram");
  const circuit = toCircuit(program);
  const names = Array.from({ length: circuit.numQubits }, (_, qubit) => `q${qubit}`);
  const left = EDGE + widestText(names) + 8;
  const margins = left + COLUMN_GAP + EDGE;
  let top = EDGE + (title ? TITLE_HEIGHT : 0);
  let widest = title ? 1.25 * textWidth(title) + 2 * EDGE : 0;
  const rows = wrap(layOut(circuit), widthOf, width - margins).map((row) => {
    if (row.some(({ caption }) => caption)) top += CAPTION_HEIGHT;
    const drawn = drawRow(row, names, left, top);
    top += names.length * WIRE_SPACING + ROW_GAP;
    const rowWidth = row.reduce((total, column) => total + widthOf(column), margins);
    widest = Math.max(widest, rowWidth);
    return drawn;
  });
  return picture(widest, top - ROW_GAP + EDGE, title, element("g", { "font-family": MONOSPACE }, rows));
}
