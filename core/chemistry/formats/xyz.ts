import { HeapWatch, KetworkError, showValue } from "../../extension/index.js";
import { decodeText, forEachLine, type TextSource } from "../../io/index.js";
import { elementSymbol } from "../elements.js";
import type { Atom } from "../geometry.js";
import { fieldsOf, readNumber } from "./fields.js";

interface Line {
  readonly number: number;
  readonly text: string;
}

function atomOn({ text }: Line): Atom | undefined {
  const [element, x, y, z] = fieldsOf(text);
  const symbol = elementSymbol(element);
  const position = [x, y, z].map(readNumber);
  return symbol === undefined || position.some(Number.isNaN) ? undefined : [symbol, position];
}

function leadingAtoms(lines: readonly Line[]): Atom[] {
  const atoms: Atom[] = [];
  const heap = new HeapWatch("The geometry");
  for (const line of lines) {
    heap.count();
    const atom = atomOn(line);
    if (atom === undefined) break;
    atoms.push(atom);
  }
  return atoms;
}

function notAnAtom({ text, number }: Line, expected: string): KetworkError {
  const message = `Expected ${expected}, as an element and x, y and z, but got ${showValue(text.trim())}.`;
  return new KetworkError("PARSE_ERROR", message, { line: number });
}

function atomsAfter(header: Line, lines: readonly Line[]): Atom[] {
  const count = Number(fieldsOf(header.text)[0]);
  // The comment is the very next line, unless that is blank, or is needed as the first atom.
  const hasComment = lines[0]?.number === header.number + 1 && leadingAtoms(lines).length !== count;
  const body = hasComment ? lines.slice(1) : lines;
  const atoms = leadingAtoms(body);
  if (atoms.length === count) return atoms;
  if (atoms.length < Math.min(count, body.length)) {
    throw notAnAtom(body[atoms.length], `atom ${atoms.length + 1} of ${count}`);
  }
  const message = `The file promises ${count} atoms, but has ${atoms.length}. Correct the number, or the atoms.`;
  throw new KetworkError("PARSE_ERROR", message, { line: header.number });
}

/** Reads the first geometry of an XYZ file, in ångström. The count and the comment may be missing. */
export function parseXyz(source: TextSource): Atom[] {
  const lines: Line[] = [];
  forEachLine(decodeText(source), (text, number) => {
    if (text.trim() !== "") lines.push({ number, text });
  });
  if (lines.length === 0) throw new KetworkError("PARSE_ERROR", "The XYZ file is empty, and so has no atom.");
  if (/^\s*0*[1-9]\d*(\s|$)/.test(lines[0].text) && atomOn(lines[0]) === undefined) {
    return atomsAfter(lines[0], lines.slice(1));
  }
  const atoms = leadingAtoms(lines);
  if (atoms.length === lines.length) return atoms;
  throw notAnAtom(lines[atoms.length], atoms.length === 0 ? "the number of atoms, or else an atom" : "an atom");
}
