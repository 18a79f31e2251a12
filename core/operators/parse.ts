import { type ErrorCode, KetworkError, showValue } from "../extension/errors.js";
import { HeapWatch } from "../extension/heap-watch.js";
import { lineAt } from "../io/lines.js";
import { decodeText } from "../io/text.js";
import { complex } from "../math/complex.js";
import { withoutHeader } from "./file-header.js";
import { placeSource } from "./modes.js";
import { generalTermsOf, type Operand, Operator, toOperator } from "./operator.js";
import { PAULI_LETTERS } from "./pauli-words.js";
import { builtInSource } from "./sources.js";
import {
  checkMode,
  factorsOfWord,
  mergeTerms,
  multiplySums,
  ONE,
  type PauliFactor,
  pauliFactor,
  scaleTerm,
  type Term,
} from "./terms.js";

const MAX_NESTING = 100;
/** What multiplying out the products of a text may cost: about one step for each factor that is made or compared. */
const MAX_STEPS = 2 ** 23;
const STEPS_PER_CHARACTER = 32;
/** Making a term costs as much as this many of its factors do. */
const STEPS_PER_TERM = 8;
const MINUS_ONE = complex(-1);

/** Stands in the text for each value of a template. */
const SLOT = "\uFFFC";

const SPACE = /\s*/y;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?[ij]?|[ij]\b/y;
const INDEXED_PAULI = /[IXYZ]\d+/y;
const WORD = /[IXYZ]{2,}(?![\w.])/y;
const NAMED = /[a-z]+\.[a-z]+\(\d+\)/y;
const ENDS_PRODUCT = "+-)";

function totalOf(terms: readonly Term[], size: (term: Term) => number): number {
  return terms.reduce((sum, term) => sum + size(term), 0);
}

const tailLength = (term: Term): number => term.tail?.length ?? 0;
const length = (term: Term): number => term.factors.length + tailLength(term);

/** Each factor on the right may have to pass every factor of a tail on the left. */
function stepsToMultiply(left: readonly Term[], right: readonly Term[]): number {
  const copies = right.length * totalOf(left, length) + left.length * totalOf(right, length);
  return STEPS_PER_TERM * left.length * right.length + copies + totalOf(left, tailLength) * totalOf(right, length);
}

/**
 *     sum     = [sign] product { sign product }
 *     product = [sign] (number | atom) { atom | "*" (number | atom) }
 *     atom    = "X3" | "XIZ" | "boson.create(1)" | "(" sum ")" | a template's value
 *
 * A number in the middle of a product needs its "*", so that a forgotten "+" is an error and not a product.
 */
class Parser {
  readonly #text: string;
  readonly #values: Iterator<Operator, undefined>;
  readonly #heap = new HeapWatch("The operator");
  #position = 0;
  #numModes = 0;
  #stepsLeft: number;

  constructor(text: string, values: readonly Operator[]) {
    this.#text = text;
    this.#values = values.values();
    // A template's values are operators that the program has already paid for, and it may multiply them as `mul` would.
    this.#stepsLeft = values.some((value) => value.numTerms > 1)
      ? Infinity
      : MAX_STEPS + STEPS_PER_CHARACTER * text.length;
  }

  parse(): Operator {
    const terms = this.#sum(0);
    if (this.#peek() !== "") throw this.#unexpected('"+" or "-"');
    return new Operator(terms, this.#numModes);
  }

  #sum(depth: number): Term[] {
    if (depth > MAX_NESTING) throw this.#error("LIMIT_EXCEEDED", `Parentheses nest over ${MAX_NESTING} deep.`);
    const terms: Term[] = [];
    do {
      this.#heap.count();
      // Two signs, because generated text often has "+ -0.5 X0".
      const hasMinus = this.#takeMinus();
      const isNegative = this.#takeMinus() ? !hasMinus : hasMinus;
      for (const term of this.#product(depth)) terms.push(isNegative ? scaleTerm(term, MINUS_ONE) : term);
    } while (this.#peek() === "+" || this.#peek() === "-");
    return mergeTerms(terms);
  }

  #product(depth: number): readonly Term[] {
    const sums = [this.#number() ?? this.#atom(depth)];
    while (!ENDS_PRODUCT.includes(this.#peek())) {
      sums.push(this.#take("*") ? (this.#number() ?? this.#atom(depth)) : this.#atom(depth));
    }
    return this.#multiplyOut(sums);
  }

  /** By halves: from left to right, a long product would be copied once for each of its factors. */
  #multiplyOut(sums: readonly (readonly Term[])[]): readonly Term[] {
    if (sums.length === 1) return sums[0];
    const middle = Math.ceil(sums.length / 2);
    const left = this.#multiplyOut(sums.slice(0, middle));
    const right = this.#multiplyOut(sums.slice(middle));
    this.#stepsLeft -= stepsToMultiply(left, right);
    if (this.#stepsLeft >= 0) return multiplySums(left, right);
    const cure = "Write fewer sums in a product, or multiply them with `mul`.";
    throw this.#error("LIMIT_EXCEEDED", `Multiplying this out takes over ${MAX_STEPS} steps. ${cure}`);
  }

  #number(): Term[] | undefined {
    const literal = this.#match(NUMBER);
    if (literal === undefined) return undefined;
    const isImaginary = literal.endsWith("i") || literal.endsWith("j");
    const size = Number(isImaginary ? literal.slice(0, -1) || 1 : literal);
    if (!Number.isFinite(size)) throw this.#error("PARSE_ERROR", `${showValue(literal)} is too large for a double.`);
    return [{ coefficient: isImaginary ? complex(0, size) : complex(size), factors: [] }];
  }

  #atom(depth: number): readonly Term[] {
    const factors = this.#risingPaulis() ?? this.#word();
    if (factors) return [{ coefficient: ONE, factors }];
    if (this.#take("(")) {
      const terms = this.#sum(depth + 1);
      if (!this.#take(")")) throw this.#unexpected('")"');
      return terms;
    }
    const value = this.#take(SLOT) ? this.#values.next().value : this.#named();
    if (!value) throw this.#unexpected('a term such as "0.5 X0 Z1", with "+" or "-" between terms');
    this.#numModes = Math.max(this.#numModes, value.numModes);
    return generalTermsOf(value);
  }

  #named(): Operator | undefined {
    const token = this.#match(NAMED);
    if (token === undefined) return undefined;
    const [name, mode] = token.split(/[()]/);
    const source = builtInSource(name);
    if (source) return placeSource(source, [Number(mode)]);
    this.#position -= token.length;
    return undefined;
  }

  /** A run such as "X0 Z1 Y4", which is in normal order as it stands and needs no multiplying. */
  #risingPaulis(): PauliFactor[] | undefined {
    const factors: PauliFactor[] = [];
    let lastMode = -1;
    for (let token = this.#match(INDEXED_PAULI); token; token = this.#match(INDEXED_PAULI)) {
      const mode = checkMode(Number(token.slice(1)));
      if (mode <= lastMode) {
        this.#position -= token.length;
        break;
      }
      lastMode = mode;
      if (token[0] !== "I") factors.push(pauliFactor(PAULI_LETTERS.indexOf(token[0]), mode));
    }
    this.#numModes = Math.max(this.#numModes, lastMode + 1);
    return lastMode < 0 ? undefined : factors;
  }

  #word(): PauliFactor[] | undefined {
    const word = this.#match(WORD);
    if (word === undefined) return undefined;
    this.#numModes = Math.max(this.#numModes, word.length);
    return factorsOfWord(word);
  }

  /** The next character after any space; "" at the end. */
  #peek(): string {
    SPACE.lastIndex = this.#position;
    SPACE.test(this.#text);
    this.#position = SPACE.lastIndex;
    return this.#text.charAt(this.#position);
  }

  #take(character: string): boolean {
    if (this.#peek() !== character) return false;
    this.#position++;
    return true;
  }

  /** Takes a sign if there is one. */
  #takeMinus(): boolean {
    return !this.#take("+") && this.#take("-");
  }

  #match(pattern: RegExp): string | undefined {
    this.#peek();
    const start = this.#position;
    pattern.lastIndex = start;
    if (!pattern.test(this.#text)) return undefined;
    this.#position = pattern.lastIndex;
    return this.#text.slice(start, this.#position);
  }

  #unexpected(expected: string): KetworkError {
    const [rest] = this.#text.slice(this.#position, this.#position + 16).split(/[\r\n]/);
    const found = rest === "" ? "the end" : showValue(rest.replaceAll(SLOT, "(value)"));
    return this.#error("PARSE_ERROR", `Cannot read the operator: expected ${expected}, but found ${found}.`);
  }

  #error(code: ErrorCode, message: string): KetworkError {
    return new KetworkError(code, message, { line: lineAt(this.#text, this.#position) });
  }
}

/** Reads text such as "5.9 - 2.1 X0 X1 + (1 + 2i) Z3 + 0.5 XIZ". */
export function parseOperator(source: string | Uint8Array): Operator {
  const text = source instanceof Uint8Array ? decodeText(source) : source;
  if (typeof text !== "string") {
    throw new KetworkError(
      "INVALID_ARGUMENT",
      `parseOperator takes a string, or the bytes of a file, but got ${showValue(text)}.`,
    );
  }
  return new Parser(withoutHeader(text), []).parse();
}

/** The syntax of `parseOperator`, with any `Operand` as a factor. A number just after a letter is its qubit. */
export function op(pieces: TemplateStringsArray, ...values: readonly Operand[]): Operator {
  if (!Array.isArray(pieces)) {
    throw new KetworkError("INVALID_ARGUMENT", "`op` is a template tag. For a string, call parseOperator.");
  }
  const operators: Operator[] = [];
  let text: string = pieces[0];
  for (const [index, value] of values.entries()) {
    if (/[IXYZ]$/.test(pieces[index])) {
      text += checkMode(value as number);
    } else {
      text += SLOT;
      operators.push(toOperator(value, "op"));
    }
    text += pieces[index + 1];
  }
  return new Parser(text, operators).parse();
}
