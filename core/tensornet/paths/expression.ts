import { KetworkError, showValue } from "../../extension/index.js";

/** The name of a mode: a letter of an einsum string, or any integer or string in the form with lists. */
export type Label = number | string;

/** `"ab,bc->ac"`, or the labels as lists. Without an output, the labels that occur once are kept, in sorted order. */
export type Expression =
  string | { readonly inputs: readonly (readonly Label[])[]; readonly output?: readonly Label[] };

/** Stands for the axes that no label names. */
export const ELLIPSIS = "...";

export interface Terms {
  readonly inputs: readonly (readonly Label[])[];
  readonly output: readonly Label[];
}

/** Letters, and all beyond ASCII, which is where opt_einsum takes its symbols from once the letters run out. */
const SYMBOL = /^[a-zA-Z\u{c0}-\u{10ffff}]$/u;
const TOKEN = /\.\.\.|[^ \t\r\n]/gu;

export function showLabel(label: Label): string {
  return typeof label === "number" ? String(label) : showValue(label);
}

function readTerm(term: string, text: string): string[] {
  const tokens = term.match(TOKEN) ?? [];
  const stray = tokens.find((token) => token !== ELLIPSIS && !SYMBOL.test(token));
  if (stray === undefined) return tokens;
  throw new KetworkError(
    "PARSE_ERROR",
    `Unexpected ${showValue(stray)} in the expression ${showValue(text)}. Write a letter for each mode, "," between ` +
      'operands, "..." for unnamed axes and one "->" before the output; for numbered modes pass { inputs, output }.',
  );
}

function readString(text: string): Exclude<Expression, string> {
  const arrow = text.indexOf("->");
  const inputs = (arrow < 0 ? text : text.slice(0, arrow)).split(",").map((term) => readTerm(term, text));
  return { inputs, output: arrow < 0 ? undefined : readTerm(text.slice(arrow + 2), text) };
}

function checkLabels(labels: unknown, owner: string): void {
  if (!Array.isArray(labels)) {
    throw new KetworkError("INVALID_ARGUMENT", `Expected a list of labels for ${owner}, but got ${showValue(labels)}.`);
  }
  for (const label of labels) {
    if (typeof label === "string" || Number.isSafeInteger(label)) continue;
    const message = `A label must be an integer or a string, but ${owner} has ${showValue(label)}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  if (labels.indexOf(ELLIPSIS) !== labels.lastIndexOf(ELLIPSIS)) {
    throw new KetworkError("INVALID_ARGUMENT", `There may be one "..." in ${owner}, but it has more.`);
  }
}

/** Integers come before strings, and strings go by code point, so capitals come first as in NumPy. */
function compareLabels(first: Label, second: Label): number {
  if (typeof first === "number") return typeof second === "number" ? first - second : -1;
  if (typeof second === "number") return 1;
  return (first.codePointAt(0) ?? 0) - (second.codePointAt(0) ?? 0) || (first < second ? -1 : 1);
}

function implicitOutput(inputs: Terms["inputs"]): Label[] {
  const counts = new Map<Label, number>();
  for (const label of inputs.flat()) counts.set(label, (counts.get(label) ?? 0) + 1);
  const leading = counts.delete(ELLIPSIS) ? [ELLIPSIS] : [];
  const single = [...counts.keys()].filter((label) => counts.get(label) === 1);
  return [...leading, ...single.sort(compareLabels)];
}

/** The labels of each operand and of the output, with any `ELLIPSIS` still in place. */
export function readExpression(expression: Expression): Terms {
  const lists = typeof expression === "string" ? readString(expression) : expression;
  if (!Array.isArray(lists?.inputs)) {
    const message = `Expected an expression such as "ab,bc->ac" or { inputs, output }, but got ${showValue(lists)}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  if (lists.output === undefined && "outputs" in lists) {
    throw new KetworkError("INVALID_ARGUMENT", 'An expression has no key "outputs". Did you mean "output"?');
  }
  for (const [operand, labels] of lists.inputs.entries()) checkLabels(labels, `operand ${operand}`);
  const output = lists.output === undefined ? implicitOutput(lists.inputs) : lists.output;
  checkLabels(output, "the output");
  return { inputs: lists.inputs, output };
}
