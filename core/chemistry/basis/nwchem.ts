import { KetworkError, showValue } from "../../extension/index.js";
import { decodeText, forEachLine, type TextSource } from "../../io/index.js";
import { elementSymbol } from "../elements.js";
import { fieldsOf, readNumber } from "../formats/fields.js";
import { BasisSet, type Shell } from "./basis-set.js";

const MOMENTA = "SPDFGHIK";
const MOST_PRIMITIVES = 100;

/** A line such as "C SP", and the rows under it: each an exponent and its coefficients. */
interface Block {
  readonly symbol: string;
  readonly momenta: readonly number[];
  readonly line: number;
  readonly rows: number[][];
}

function startBlock([element, kind = "", ...rest]: readonly string[], line: number): Block | undefined {
  const symbol = elementSymbol(element);
  const letters = kind.toUpperCase() === "L" ? "SP" : kind.toUpperCase();
  const momenta = [...letters].map((letter) => MOMENTA.indexOf(letter));
  const isValid = symbol !== undefined && momenta.length > 0 && !momenta.includes(-1) && rest.length === 0;
  return isValid ? { symbol, momenta, line, rows: [] } : undefined;
}

function toShell({ symbol, momenta, line, rows }: Block): Shell {
  const refuse = (problem: string) => new KetworkError("PARSE_ERROR", `This shell of ${symbol} ${problem}.`, { line });
  if (rows.length === 0 || rows.length > MOST_PRIMITIVES) throw refuse(`needs 1 to ${MOST_PRIMITIVES} exponents`);
  const width = momenta.length > 1 ? momenta.length + 1 : Math.max(rows[0].length, 2);
  if (rows.some((row) => row.length !== width)) throw refuse(`needs ${width} numbers on each line`);
  if (width > MOST_PRIMITIVES) throw refuse(`has over ${MOST_PRIMITIVES} contractions`);
  const [exponents, ...columns] = rows[0].map((_, column) => rows.map((row) => row[column]));
  if (exponents.some((exponent) => exponent <= 0)) throw refuse("has an exponent that is not positive");
  if (columns.some((column) => column.every((value) => value === 0))) throw refuse("has a column of zeros");
  return { exponents, contractions: columns.map((coefficients, n) => ({ l: momenta[n] ?? momenta[0], coefficients })) };
}

export function readShells(text: string): Map<string, Shell[]> {
  const blocks: Block[] = [];
  forEachLine(text, (content, line) => {
    const fields = fieldsOf(content.replace(/#.*/, ""));
    if (fields.length === 0 || /^(basis|end)$/i.test(fields[0])) return;
    if (/^(ecp|so)$/i.test(fields[0])) {
      throw new KetworkError("UNSUPPORTED", "Core potentials are not supported. Use an all-electron basis set.", {
        line,
      });
    }
    const numbers = fields.map(readNumber);
    const block = Number.isNaN(numbers[0]) ? startBlock(fields, line) : undefined;
    if (block) blocks.push(block);
    else if (blocks.length > 0 && !numbers.some(Number.isNaN)) blocks[blocks.length - 1].rows.push(numbers);
    else {
      const message = `Expected a shell such as "C SP", or its numbers, but got ${showValue(content.trim())}.`;
      throw new KetworkError("PARSE_ERROR", message, { line });
    }
  });
  if (blocks.length === 0) {
    throw new KetworkError("PARSE_ERROR", "The basis file has no shells. Is it in NWChem format?");
  }
  const shells = new Map<string, Shell[]>(blocks.map(({ symbol }) => [symbol, []]));
  for (const block of blocks) shells.get(block.symbol)?.push(toShell(block));
  return shells;
}

/** Reads a basis set in NWChem's format. Its functions are spherical, whatever the header says. */
export function parseBasis(source: TextSource): BasisSet {
  const elements = [...readShells(decodeText(source))];
  return new BasisSet("The basis file", new Map(elements.map(([symbol, shells]) => [symbol, () => shells])));
}
