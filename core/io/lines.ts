import { KetworkError } from "../extension/errors.js";
import { HeapWatch } from "../extension/heap-watch.js";

/** Of a text, and of a line. Below it, no list or map that a reader keeps can be longer than V8 allows. */
const MOST_LINES_AND_COLUMNS = 2 ** 24;

/** A reader makes about one object for this many characters. */
const CHARACTERS_PER_OBJECT = 8;

/** The number, from 1, of the line that holds this position. */
export function lineAt(text: string, position: number): number {
  let line = 1;
  for (let end = text.indexOf("\n"); end >= 0 && end < position; end = text.indexOf("\n", end + 1)) line++;
  return line;
}

/** Calls `visit` with each line of decoded text and its number, and refuses a text that is too much to hold. */
export function forEachLine(text: string, visit: (content: string, line: number) => void): void {
  const limit = MOST_LINES_AND_COLUMNS;
  if (text.length > limit && lineAt(text, text.length - 1) > limit) {
    throw new KetworkError("LIMIT_EXCEEDED", `The input has over ${limit} lines. Split it, or fold it into loops.`);
  }
  const heap = new HeapWatch("The input");
  for (let start = 0, line = 1; start < text.length; line++) {
    const found = text.indexOf("\n", start);
    const end = found < 0 ? text.length : found;
    if (end - start > limit) {
      throw new KetworkError("LIMIT_EXCEEDED", `A line may have ${limit} characters. Break this one.`, { line });
    }
    visit(text.slice(start, end), line);
    heap.count(1 + (end - start) / CHARACTERS_PER_OBJECT);
    start = end + 1;
  }
}
