import { KetworkError, showValue } from "../../extension/errors.js";
import { didYouMean } from "../../extension/names.js";
import { forEachLine } from "../../io/lines.js";
import { decodeText, type TextSource } from "../../io/text.js";
import { unescapeTag } from "../tags.js";
import { type StimGate, stimAliases, stimGates } from "./gate-table.js";
import { checkInstruction, countResults } from "./instruction-rules.js";
import { StimCircuit, type StimCounts, type StimInstruction, type StimLoop } from "./stim-circuit.js";
import { CLASSICAL_FLAGS, indexOf, MAX_TARGET_INDEX, pauliTarget, targetFlags } from "./targets.js";

const MAX_NESTING = 64;

const HEAD = /^([A-Za-z]\w*)(?:\[([^\]]*)\])?(?: *\(([^)#]*)\))?(?=$|[ #])/;
const LOOP_START = /^ +(\d+) *\{/;
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const TARGET = /^(?:(!?)([XYZ]?)(\d+)|rec\[-(\d+)\]|sweep\[(\d+)\])$/i;

interface OpenLoop extends StimLoop {
  readonly body: (StimInstruction | StimLoop)[];
  readonly before: Readonly<StimCounts>;
  readonly stepsBefore: number;
}

class StimParser {
  readonly #top: (StimInstruction | StimLoop)[] = [];
  readonly #loops: OpenLoop[] = [];
  /** As in the first turn of each open loop. */
  readonly #counts: StimCounts = { numQubits: 0, numMeasurements: 0, numDetectors: 0, numObservables: 0 };
  #steps = 0;
  #line = 0;

  parse(text: string): StimCircuit {
    forEachLine(text, (content, line) => {
      this.#line = line;
      let rest = content.trimStart();
      while (rest !== "" && rest[0] !== "#") rest = this.#statement(rest).trimStart();
    });
    const open = this.#loops.at(-1);
    if (open) throw new KetworkError("PARSE_ERROR", 'This REPEAT has no closing "}".', { line: open.line });
    return new StimCircuit(this.#top, this.#counts);
  }

  #refuse(message: string, code: "PARSE_ERROR" | "LIMIT_EXCEEDED" = "PARSE_ERROR"): never {
    throw new KetworkError(code, message, { line: this.#line });
  }

  #append(statement: StimInstruction | StimLoop): void {
    (this.#loops.at(-1)?.body ?? this.#top).push(statement);
  }

  /** Returns what is left of the line, since a brace need not end it. */
  #statement(text: string): string {
    if (text[0] === "}") {
      this.#closeLoop();
      return text.slice(1);
    }
    const head = HEAD.exec(text);
    if (!head) this.#refuse(`Expected an instruction, like "X_ERROR[tag](0.1) 0 1", but got ${showValue(text)}.`);
    const [whole, written, writtenTag = "", args] = head;
    const tag = unescapeTag(writtenTag, (message) => this.#refuse(message));
    const rest = text.slice(whole.length);
    const upper = written.toUpperCase();
    if (upper === "REPEAT") return this.#openLoop(tag, args === undefined ? rest : "");

    const name = stimAliases[upper] ?? upper;
    const gate = stimGates[name];
    if (!gate) this.#refuse(`Unknown instruction ${showValue(written)}.${didYouMean(upper, Object.keys(stimGates))}`);
    const targets = this.#targets(rest.split("#", 1)[0]);
    this.#add({ name, tag, args: this.#args(args), targets, line: this.#line }, gate);
    return "";
  }

  #args(text = ""): number[] {
    if (text.trim() === "") return [];
    return text.split(",").map((piece) => {
      const value = NUMBER.test(piece.trim()) ? Number(piece) : Number.NaN;
      if (!Number.isFinite(value)) this.#refuse(`Expected a number, but got ${showValue(piece.trim())}.`);
      return value;
    });
  }

  #targets(text: string): Uint32Array {
    const targets: number[] = [];
    let isAfterStar = false;
    for (const word of text.match(/\*|[^\s*]+/g) ?? []) {
      if (word !== "*") targets.push(this.#target(word));
      else if (targets.length === 0 || isAfterStar) this.#refuse('A "*" must stand between two Paulis.');
      else targets[targets.length - 1] |= targetFlags.joined;
      isAfterStar = word === "*";
    }
    if (isAfterStar) this.#refuse('A "*" must stand between two Paulis.');
    return new Uint32Array(targets);
  }

  #target(word: string): number {
    const match = TARGET.exec(word);
    if (!match) this.#refuse(`Expected a target, like 3, !3, X3, rec[-1] or sweep[0], but got ${showValue(word)}.`);
    const [, bang, letter, qubit, lookback, sweep] = match;
    const index = Number(qubit ?? lookback ?? sweep);
    if (index > MAX_TARGET_INDEX) this.#refuse(`The number in ${showValue(word)} is too large.`, "LIMIT_EXCEEDED");
    if (sweep) return index | targetFlags.sweep;
    if (lookback && index === 0) this.#refuse("There is no rec[-0]; the latest result is rec[-1].");
    if (lookback) return index | targetFlags.record;
    return pauliTarget(letter.toUpperCase() || "I", index) | (bang ? targetFlags.inverted : 0);
  }

  #add(instruction: StimInstruction, gate: StimGate): void {
    const counts = this.#counts;
    checkInstruction(instruction, gate, counts.numMeasurements);
    for (const target of gate.kind === "pad" ? [] : instruction.targets) {
      if (!(target & CLASSICAL_FLAGS)) counts.numQubits = Math.max(counts.numQubits, indexOf(target) + 1);
    }
    counts.numMeasurements += countResults(instruction, gate);
    if (gate.kind === "detector") counts.numDetectors++;
    if (gate.kind === "observable") counts.numObservables = Math.max(counts.numObservables, instruction.args[0] + 1);
    this.#steps += 1 + instruction.targets.length;
    this.#append(instruction);
  }

  #openLoop(tag: string, text: string): string {
    const match = LOOP_START.exec(text);
    if (!match) this.#refuse('Expected a count and a brace, as in "REPEAT 10 {".');
    const count = Number(match[1]);
    if (count === 0) this.#refuse("A loop must repeat at least once; remove it instead.");
    if (this.#loops.length === MAX_NESTING) this.#refuse(`Loops nest at most ${MAX_NESTING} deep.`, "LIMIT_EXCEEDED");
    this.#loops.push({ tag, count, body: [], line: this.#line, before: { ...this.#counts }, stepsBefore: this.#steps });
    return text.slice(match[0].length);
  }

  #closeLoop(): void {
    const open = this.#loops.pop();
    if (!open) this.#refuse('This "}" closes no REPEAT.');
    const { before, stepsBefore, ...loop } = open;
    const counts = this.#counts;
    counts.numMeasurements += (counts.numMeasurements - before.numMeasurements) * (loop.count - 1);
    counts.numDetectors += (counts.numDetectors - before.numDetectors) * (loop.count - 1);
    this.#steps = stepsBefore + (this.#steps - stepsBefore + 1) * loop.count;
    if (!Number.isSafeInteger(this.#steps)) {
      const message = "This loop unrolls to over 2^53 steps. Lower its count.";
      throw new KetworkError("LIMIT_EXCEEDED", message, { line: loop.line });
    }
    this.#append(loop);
  }
}

/** Reads a circuit in Stim's format. */
export function parseStim(source: TextSource): StimCircuit {
  return new StimParser().parse(decodeText(source));
}
