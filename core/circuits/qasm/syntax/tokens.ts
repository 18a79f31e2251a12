import { type ErrorCode, KetworkError } from "../../../extension/errors.js";
import { limits, overLimit } from "../limits.js";

type TokenKind = "name" | "number" | "string" | "symbol" | "end";

// Pragmas and annotations are hints to other tools, and run to the end of their line.
const IGNORED = /[ \n\f\v]+|\/\/[^\n]*|\/\*[\s\S]*?\*\/|(?:#|\b)pragma\b.*|@(?<=(?:^|\n) *@)[A-Za-z_].*/y;
const NAME = /[\p{L}\p{Nl}_][\p{L}\p{Nl}\d_]*|\$\d+/uy;
const NUMBER = /0[xX][\da-fA-F_]+|0[bB][01_]+|0o[0-7_]+|(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:[eE][+-]?\d+)?/y;
const STRING = /"[^"\n]*"|'[^'\n]*'/y;
const SYMBOL = /[;,()[\]{}:@~]|->|\+\+|&&|\|\||(?:\*\*|<<|>>|[-+*%^&|<>=!]|\/(?!\*))=?/y;

const PUNCTUATION = new Set(";,()[]");

const patterns: readonly (readonly [TokenKind, RegExp])[] = [
  ["name", NAME],
  ["number", NUMBER],
  ["symbol", SYMBOL],
  ["string", STRING],
];

/** A cursor over the tokens of a text, which it cuts one at a time. */
export class Tokens {
  kind: TokenKind = "end";
  text = "";
  line = 1;
  private previousLine = 1;
  private position = 0;
  private depth = 0;

  constructor(private readonly source: string) {
    this.next();
  }

  /** Moves on, and returns the token that it leaves. */
  next(): string {
    const left = this.text;
    this.previousLine = this.line;
    // Most tokens are punctuation with no space before it, and this spares them the patterns.
    if (PUNCTUATION.has(this.source[this.position])) {
      this.kind = "symbol";
      this.text = this.source[this.position++];
      return left;
    }
    this.skipIgnored();
    for (const [kind, pattern] of patterns) {
      pattern.lastIndex = this.position;
      if (!pattern.test(this.source)) continue;
      this.kind = kind;
      this.text = this.source.slice(this.position, pattern.lastIndex);
      this.position = pattern.lastIndex;
      return left;
    }
    if (this.position < this.source.length) throw this.strayCharacter();
    this.kind = "end";
    this.text = "";
    return left;
  }

  at(text: string): boolean {
    return this.text === text;
  }

  accept(text: string): boolean {
    if (!this.at(text)) return false;
    this.next();
    return true;
  }

  expect(text: string): void {
    if (this.accept(text)) return;
    // A missing semicolon belongs to the line that lacks it, not to the one that follows.
    throw this.unexpected(`"${text}"`, text === ";" ? this.previousLine : this.line);
  }

  take(kind: TokenKind): string {
    if (this.kind !== kind) throw this.unexpected(`a ${kind}`);
    return this.next();
  }

  /** Reads items with commas between them, up to `closer`, which it leaves. */
  listUntil<Item>(closer: string, item: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.at(closer)) {
      items.push(item());
      if (!this.accept(",")) break;
    }
    return items;
  }

  /** Reads items with commas between them, inside a pair of brackets. */
  bracketedList<Item>(opener: string, closer: string, item: () => Item): Item[] {
    this.expect(opener);
    const items = this.listUntil(closer, item);
    this.expect(closer);
    return items;
  }

  nested<Result>(parse: () => Result): Result {
    if (++this.depth > limits.nesting) throw overLimit("The nesting of blocks and brackets", limits.nesting, this.line);
    const result = parse();
    this.depth--;
    return result;
  }

  unexpected(wanted: string, line = this.line): KetworkError {
    if (this.kind === "end") return this.error(`Expected ${wanted}, but the text ends.`, this.previousLine);
    return this.error(`Expected ${wanted}, but found "${this.text.slice(0, 40)}".`, line);
  }

  error(message: string, line = this.line, code: ErrorCode = "PARSE_ERROR"): KetworkError {
    return new KetworkError(code, message, { line });
  }

  private skipIgnored(): void {
    IGNORED.lastIndex = this.position;
    while (IGNORED.test(this.source)) {
      for (; this.position < IGNORED.lastIndex; this.position++) {
        if (this.source[this.position] === "\n") this.line++;
      }
    }
  }

  private strayCharacter(): KetworkError {
    if (this.source.startsWith("/*", this.position)) return this.error('This comment has no closing "*/".');
    const character = String.fromCodePoint(this.source.codePointAt(this.position) ?? 0);
    if (character === "\uFFFD") return this.error("This line is not valid UTF-8. Save the file as UTF-8.");
    if (character === '"' || character === "'") return this.error("This string has no closing quote.");
    return this.error(`The character ${JSON.stringify(character)} has no meaning in OpenQASM.`);
  }
}
