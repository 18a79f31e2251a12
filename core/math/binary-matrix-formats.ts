import { z } from "zod";
import { KetworkError, showValue } from "../extension/errors.js";
import { checkOptions } from "../extension/options.js";
import { forEachLine } from "../io/lines.js";
import { decodeText, type TextSource } from "../io/text.js";
import { ColumnBuilder } from "./column-builder.js";
import { isWholeNumber } from "./integers.js";
import { MAX_MATRIX_SIDE, SparseBinaryMatrix } from "./sparse-binary-matrix.js";

export type BinaryMatrixFormat = "text" | "alist" | "matrix-market";

const optionsSchema = z.object({ format: z.enum(["text", "alist", "matrix-market"]).optional() });

/** A spreadsheet's error, such as #N/A or #REF!, begins no comment: its row would vanish. Excel's `sep=;` is one. */
const COMMENT = /(%|#(?!N\/A|[A-Z/0]+[!?])|^"?sep=).*/;
/** An empty cell before a full one is a field too, so that it is refused. */
const FIELD = /[^ ,;"[\]]+|,(?=,\d)|;(?=;\d)/g;

interface Line {
  readonly number: number;
  readonly fields: readonly string[];
}

function refuse(line: Line | undefined, message: string): never {
  throw new KetworkError("PARSE_ERROR", message, { line: line?.number });
}

/** The lines that hold data. Brackets, commas and quotes part fields, so JSON and CSV read as plain text does. */
function dataLines(text: string): Line[] {
  const lines: Line[] = [];
  forEachLine(text, (content, number) => {
    const fields = content.replace(COMMENT, "").match(FIELD);
    if (fields) lines.push({ number, fields });
  });
  return lines;
}

/** In nested brackets, as JSON and NumPy print them, a row ends at its bracket and not with its line. */
function rowPerLine(text: string): string {
  return text.replaceAll("\n", " ").replaceAll("]", "\n");
}

function integers(line: Line, highest: number, count?: number): number[] {
  if (count !== undefined && line.fields.length !== count) {
    refuse(line, `Expected ${count} numbers, but found ${line.fields.length}.`);
  }
  return line.fields.map((field) => {
    const value = Number(field);
    if (isWholeNumber(value, 0, highest)) return value;
    return refuse(line, `Expected a whole number from 0 to ${highest}, but found ${showValue(field)}.`);
  });
}

/** A field such as "0110" is a bit for each digit. */
function withDigitsApart({ number, fields }: Line): Line {
  return { number, fields: fields.flatMap((field) => (/^[01]+$/.test(field) ? [...field] : [field])) };
}

function readText(lines: readonly Line[]): SparseBinaryMatrix {
  const columns = withDigitsApart(lines[0]).fields.length;
  const characters = lines.reduce((sum, { fields }) => sum + fields.join("").length, 0);
  const transposed = new ColumnBuilder(lines.length, characters);
  for (const line of lines) {
    for (const [column, bit] of integers(withDigitsApart(line), 1, columns).entries()) {
      if (bit === 1) transposed.add(column);
    }
    transposed.endColumn();
  }
  return transposed.toMatrix(columns).transpose();
}

/** MacKay's layout: sizes, largest weights, the weights, then the lists by column and by row, counted from 1. */
function readAlist(lines: readonly Line[]): SparseBinaryMatrix {
  if (lines.length < 4) refuse(lines.at(-1), "An alist file begins with four lines of sizes and weights.");
  const [columns, rows] = integers(lines[0], MAX_MATRIX_SIDE, 2);
  let next = 4;
  const readLists = (weights: readonly number[], highest: number): number[][] =>
    weights.map((weight) => {
      // An empty list is a line of padding zeros, or else a blank line, which is gone by now.
      if (weight === 0 && !lines[next]?.fields.every((field) => Number(field) === 0)) return [];
      const line = lines[next++] ?? refuse(lines.at(-1), "The file ends before all of its lists.");
      const list = [...new Set(integers(line, highest))].filter((entry) => entry > 0).map((entry) => entry - 1);
      if (list.length !== weight) refuse(line, `The header gives this list ${weight} entries; it has ${list.length}.`);
      return list;
    });
  const matrix = SparseBinaryMatrix.fromColumns(rows, readLists(integers(lines[2], rows, columns), rows));
  const rowWeights = integers(lines[3], columns, rows);
  if (next === lines.length) return matrix;

  const byRows = matrix.transpose();
  for (const [row, list] of readLists(rowWeights, columns).entries()) {
    if (list.sort((a, b) => a - b).join() !== byRows.column(row).join()) {
      refuse(undefined, `The list of row ${row + 1} disagrees with the lists of the columns.`);
    }
  }
  if (next < lines.length) refuse(lines[next], "The file goes on after its last list.");
  return matrix;
}

function* marketArrayEntries(body: readonly Line[], rows: number, isSymmetric: boolean): Generator<number[]> {
  let [row, column] = [0, 0];
  for (const line of body) {
    yield [row, column, integers(line, 1, 1)[0]];
    if (++row < rows) continue;
    column++;
    row = isSymmetric ? column : 0;
  }
}

function marketCoordinateEntry(line: Line, rows: number, columns: number, isPattern: boolean): number[] {
  const [row, column, value = 1] = integers(line, MAX_MATRIX_SIDE, isPattern ? 2 : 3);
  if (row < 1 || row > rows || column < 1 || column > columns) {
    refuse(line, `Row ${row}, column ${column} is outside the ${rows} x ${columns} matrix, which counts from 1.`);
  }
  if (value > 1) refuse(line, `An entry must be 0 or 1, but found ${value}.`);
  return [row - 1, column - 1, value];
}

const MARKET_BANNER = /^\s*%%MatrixMarket +matrix +(coordinate|array) +(pattern|integer|real) +(general|symmetric)\b/i;

function readMatrixMarket(text: string, [head, ...body]: readonly Line[]): SparseBinaryMatrix {
  const [, layout, field, symmetry] = MARKET_BANNER.exec(text)?.map((word) => word.toLowerCase()) ?? [];
  if (!layout || !head) {
    const banner = "%%MatrixMarket matrix coordinate|array pattern|integer|real general|symmetric";
    refuse({ number: 1, fields: [] }, `Expected "${banner}", and then the sizes.`);
  }
  const isSymmetric = symmetry === "symmetric";
  const [rows, columns, listed] = integers(head, MAX_MATRIX_SIDE, layout === "array" ? 2 : 3);
  if (isSymmetric && rows !== columns) refuse(head, "A symmetric matrix must be square.");
  const expected = listed ?? (isSymmetric ? (rows * (rows + 1)) / 2 : rows * columns);
  if (body.length !== expected) refuse(head, `The file should have ${expected} entries, but has ${body.length}.`);
  const entries =
    layout === "array"
      ? marketArrayEntries(body, rows, isSymmetric)
      : body.map((line) => marketCoordinateEntry(line, rows, columns, field === "pattern"));
  // Each one as a number that sorts by column, and then by row.
  const places: number[] = [];
  for (const [row, column, value] of entries) {
    if (value === 1) places.push(column * rows + row);
    if (value === 1 && isSymmetric && row !== column) places.push(row * rows + column);
  }
  const matrix = new ColumnBuilder(columns, places.length);
  for (const place of Float64Array.from(places).sort()) {
    while (place >= (matrix.columns + 1) * rows) matrix.endColumn();
    matrix.add(place % rows);
  }
  while (matrix.columns < columns) matrix.endColumn();
  return matrix.toMatrix(rows);
}

function detectFormat(text: string, [first, , third]: readonly Line[]): BinaryMatrixFormat {
  if (/^\s*%%MatrixMarket/i.test(text)) return "matrix-market";
  if (first?.fields.length !== 2) return "text";
  // Sizes such as "100 10" could be bits, but then no line would have a hundred fields.
  const columns = Number(first.fields[0]);
  const hasSizes = first.fields.some((field) => /^[01]*[2-9]\d*$/.test(field));
  return hasSizes || (columns > 1 && third?.fields.length === columns) ? "alist" : "text";
}

/** Reads rows of zeros and ones, an alist file or a Matrix Market file. The format is detected unless given. */
export function parseBinaryMatrix(
  source: TextSource,
  options?: { readonly format?: BinaryMatrixFormat },
): SparseBinaryMatrix {
  const given = checkOptions(optionsSchema, options, "parseBinaryMatrix").format;
  const text = decodeText(source);
  const lines = dataLines(text.trimStart().startsWith("[") ? rowPerLine(text) : text);
  const format = given ?? detectFormat(text, lines);
  if (format === "matrix-market") return readMatrixMarket(text, lines);
  if (lines.length === 0) refuse(undefined, "The text holds no matrix.");
  return format === "alist" ? readAlist(lines) : readText(lines);
}
