import { KetworkError, showValue } from "../extension/errors.js";
import { didYouMean } from "../extension/names.js";
import { forEachLine } from "../io/lines.js";
import { decodeText, type TextSource } from "../io/text.js";
import {
  type DemInstructions,
  demKindNames,
  demKinds,
  demLimits,
  OBSERVABLE_BIT,
  SEPARATOR,
} from "./dem-instructions.js";
import { DetectorErrorModel } from "./detector-error-model.js";
import { unescapeTag } from "./tags.js";

/** A name, a tag, arguments and targets, up to a comment or just past a brace. A tag may hold either. */
const INSTRUCTION = /^(\w+)(?:\[([^\]]*)\])? *(?:\(([^)#]*)\))?([^#{]*\{?)/;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const INSTRUCTION_NAMES: readonly string[] = demKindNames.slice(0, demKinds.end);

class DemParser {
  readonly #kinds: number[] = [];
  readonly #args: number[] = [];
  readonly #argumentOffsets = [0];
  readonly #targets: number[] = [];
  readonly #targetOffsets = [0];
  readonly #tags = new Map([["", 0]]);
  readonly #tagIndices: number[] = [];
  /** The line of each `repeat` that is still open. */
  readonly #openLoops: number[] = [];
  #line = 0;

  parse(text: string): DemInstructions {
    forEachLine(text, (content, line) => {
      this.#line = line;
      for (let rest = content.trim(); rest !== "" && !rest.startsWith("#"); ) rest = this.#readInstruction(rest).trim();
    });
    if (this.#openLoops.length > 0) {
      throw new KetworkError("PARSE_ERROR", 'This repeat block has no closing "}".', { line: this.#openLoops.at(-1) });
    }
    return {
      kinds: new Uint8Array(this.#kinds),
      args: new Float64Array(this.#args),
      argumentOffsets: new Uint32Array(this.#argumentOffsets),
      targets: new Uint32Array(this.#targets),
      targetOffsets: new Uint32Array(this.#targetOffsets),
      tags: [...this.#tags.keys()],
      tagIndices: new Uint32Array(this.#tagIndices),
    };
  }

  #refuse(message: string, code: "PARSE_ERROR" | "LIMIT_EXCEEDED" = "PARSE_ERROR"): never {
    throw new KetworkError(code, message, { line: this.#line });
  }

  /** Returns what is left of the line, for a brace may have more after it. */
  #readInstruction(text: string): string {
    if (text.startsWith("}")) {
      if (this.#openLoops.pop() === undefined) this.#refuse('This "}" closes no repeat block.');
      this.#finish(demKinds.end, "");
      return text.slice(1);
    }
    const match = INSTRUCTION.exec(text) ?? this.#refuse(`Expected an instruction, but found ${showValue(text)}.`);
    const [whole, name, tag = "", argumentText = "", targetText] = match;
    const kind = INSTRUCTION_NAMES.indexOf(name.toLowerCase());
    if (kind < 0) {
      const hint = didYouMean(name, INSTRUCTION_NAMES);
      this.#refuse(`Unknown instruction ${showValue(name)}.${hint} A model has ${INSTRUCTION_NAMES.join(", ")}.`);
    }
    const args = argumentText.trim() === "" ? [] : argumentText.split(",").map((field) => this.#number(field.trim()));
    if (args.length > 0 && (kind === demKinds.repeat || kind === demKinds.observable)) {
      this.#refuse(`${name} takes nothing in parentheses.`);
    }
    if (kind === demKinds.repeat) {
      this.#openLoop(targetText, tag);
      return text.slice(whole.length);
    }
    const words = targetText.match(/\^|[^ ^]+/g) ?? [];
    if (kind === demKinds.error) this.#readError(args, words);
    else this.#readDeclaration(kind, words);
    for (const value of args) this.#args.push(value);
    this.#finish(kind, tag);
    return "";
  }

  #openLoop(text: string, tag: string): void {
    const [, count] = /^ *(\d+) *\{/.exec(text) ?? this.#refuse('Expected "repeat COUNT {".');
    if (this.#openLoops.push(this.#line) > demLimits.nesting) {
      this.#refuse(`Repeat blocks may nest ${demLimits.nesting} deep.`, "LIMIT_EXCEEDED");
    }
    this.#args.push(this.#below(count, 2 ** 53, "A number of repeats"));
    this.#finish(demKinds.repeat, tag);
  }

  #readError(args: readonly number[], words: readonly string[]): void {
    if (args.length !== 1 || !(args[0] >= 0 && args[0] <= 1)) {
      this.#refuse(`An error takes one probability from 0 to 1, as in error(0.01), but has (${args.join(", ")}).`);
    }
    for (const [index, word] of words.entries()) {
      if (word === "^" && (index === 0 || index === words.length - 1 || words[index - 1] === "^")) {
        this.#refuse('A "^" must stand between two parts of an error.');
      }
      this.#targets.push(word === "^" ? SEPARATOR : this.#target(word));
    }
  }

  #readDeclaration(kind: number, words: readonly string[]): void {
    const [pattern, example] =
      kind === demKinds.shift ? [/^\d+$/, "8"] : kind === demKinds.detector ? [/^D/i, "D0"] : [/^L/i, "L0"];
    if (words.length !== 1 || !pattern.test(words[0])) {
      this.#refuse(
        `${demKindNames[kind]} takes one target, such as ${example}, but has ${showValue(words.join(" "))}.`,
      );
    }
    const [word] = words;
    this.#targets.push(
      kind === demKinds.shift ? this.#below(word, demLimits.detectors, "A shift") : this.#target(word),
    );
  }

  #target(word: string): number {
    if (/^D\d+$/i.test(word)) return this.#below(word.slice(1), demLimits.detectors, "A detector's number");
    if (!/^L\d+$/i.test(word)) this.#refuse(`Expected a target such as D3 or L0, but found ${showValue(word)}.`);
    return OBSERVABLE_BIT + this.#below(word.slice(1), demLimits.observables, "An observable's number");
  }

  #below(digits: string, limit: number, what: string): number {
    const value = Number(digits);
    if (value >= limit) this.#refuse(`${what} must be below ${limit}, but is ${showValue(digits)}.`, "LIMIT_EXCEEDED");
    return value;
  }

  #number(field: string): number {
    const value = DECIMAL.test(field) ? Number(field) : Number.NaN;
    return Number.isFinite(value) ? value : this.#refuse(`Expected a number, but found ${showValue(field)}.`);
  }

  #finish(kind: number, escapedTag: string): void {
    const tag = unescapeTag(escapedTag, (message) => this.#refuse(message));
    const tagIndex = this.#tags.get(tag) ?? this.#tags.size;
    this.#tags.set(tag, tagIndex);
    this.#tagIndices.push(tagIndex);
    this.#kinds.push(kind);
    this.#argumentOffsets.push(this.#args.length);
    this.#targetOffsets.push(this.#targets.length);
    if (this.#kinds.length + this.#args.length + this.#targets.length <= demLimits.written) return;
    const limit = `${demLimits.written} instructions, arguments and targets`;
    this.#refuse(`A model may spell out ${limit}. Fold it into repeat blocks.`, "LIMIT_EXCEEDED");
  }
}

/** Reads Stim's `.dem` format. */
export function parseDem(source: TextSource): DetectorErrorModel {
  return new DetectorErrorModel(new DemParser().parse(decodeText(source)));
}
