import { z } from "zod";
import { checkOptions } from "../../extension/options.js";
import { type Program, toCircuit } from "../kernels/kernel.js";
import { type Column, type Glyph, layOut, type Mark, wrap } from "./layout.js";

export interface DrawOptions {
  /** The drawing continues below where a line would be longer than this; 120 unless given. It may be `Infinity`. */
  readonly width?: number;
}

const optionsSchema = z.object({
  width: z
    .union([z.number().int().positive(), z.literal(Infinity)], "expected a positive integer or Infinity")
    .default(120),
});

const symbols: Partial<Record<Glyph, string>> = {
  control: "●",
  "open-control": "○",
  target: "⊕",
  swap: "╳",
  barrier: "░",
};

function textOf({ glyph, label }: Mark): string {
  return symbols[glyph] ?? `┤${label}├`;
}

/** Always odd, so that a joining line has a middle to run down. */
function widthOf({ figures, caption = "" }: Column): number {
  const lengths = figures.flatMap(({ marks }) => marks.map((mark) => textOf(mark).length));
  return (lengths.reduce((longest, length) => Math.max(longest, length), caption.length) | 1) + 2;
}

/** Line 0 is for captions, line 2n + 1 is the wire of qubit n, and the even lines lie between wires. */
function cellsOf(column: Column, numLines: number): string[] {
  const cells = Array.from({ length: numLines }, (_, line): string => (column.isDivider ? (line % 2 ? "╫" : "║") : ""));
  cells[0] = column.caption ?? "";
  for (const { marks, top, bottom, isJoined } of column.figures) {
    for (let line = 2 * top + 1; isJoined && line <= 2 * bottom; line++) cells[line] = line % 2 ? "┼" : "│";
    for (const mark of marks) cells[2 * mark.qubit + 1] = textOf(mark);
  }
  const width = widthOf(column);
  return cells.map((cell, line) => {
    const fill = line % 2 ? "─" : " ";
    return cell.padStart(Math.floor((width + cell.length) / 2), fill).padEnd(width, fill);
  });
}

/** Draws a program as text, with qubit 0 at the top. */
export function draw(program: Program, options?: DrawOptions): string {
  const { width } = checkOptions(optionsSchema, options, "draw");
  const circuit = toCircuit(program);
  const margin = `q${circuit.numQubits - 1}: `.length;
  const numLines = Math.max(1, 2 * circuit.numQubits);
  const rows = wrap(layOut(circuit), widthOf, width - margin - 1);
  const blocks = rows.map((row, index) => {
    const cells = row.map((column) => cellsOf(column, numLines));
    const wireEnd = index < rows.length - 1 ? "»" : "─";
    const lines = Array.from({ length: numLines }, (_, line) => {
      const body = cells.map((column) => column[line]).join("");
      return line % 2
        ? `q${(line - 1) / 2}: `.padStart(margin) + body + wireEnd
        : (" ".repeat(margin) + body).trimEnd();
    });
    return lines.slice(lines[0] === "" ? 1 : 0).join("\n");
  });
  return blocks.join("\n\n");
}
