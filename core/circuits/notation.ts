import type { Condition } from "./operations.js";

const DENOMINATORS = [1, 2, 3, 4, 6, 8, 12, 16, 32, 64, 128, 256, 512, 1024];

/** Writes an angle such as 3π/4 as a fraction, if that computes to the very same number. */
export function piFraction(angle: number, pi: string, times: string): string | undefined {
  for (const denominator of DENOMINATORS) {
    const numerator = Math.round((Math.abs(angle) * denominator) / Math.PI);
    if (numerator === 0 || numerator > 64 || (numerator * Math.PI) / denominator !== Math.abs(angle)) continue;
    const top = numerator === 1 ? pi : `${numerator}${times}${pi}`;
    return `${angle < 0 ? "-" : ""}${top}${denominator === 1 ? "" : `/${denominator}`}`;
  }
  return undefined;
}

/** A run of consecutive classical bits under one name. */
export interface BitRun {
  readonly name: string;
  readonly first: number;
  readonly length: number;
}

interface NamedBits {
  readonly numBits: number;
  readonly registers: readonly { readonly name: string; readonly bits: readonly number[] }[];
}

/** Names a circuit's classical bits, and writes conditions on them as OpenQASM 3 does. */
export class BitNotation {
  /** These cover every bit once, in order: the registers that are such runs, and `c` or the like for the rest. */
  readonly runs: BitRun[] = [];
  private readonly runOfBit: BitRun[] = [];

  /** `claim` turns a wanted name into one that may be used, and is asked about the circuit's own names first. */
  constructor({ numBits, registers }: NamedBits, claim: (name: string) => string) {
    for (const { name, bits } of registers) {
      const isFreeRun = bits.every((bit, offset) => bit === bits[0] + offset && !this.runOfBit[bit]);
      if (bits.length > 0 && isFreeRun) this.add({ name: claim(name), first: bits[0], length: bits.length });
    }
    for (let first = 0; first < numBits; first++) {
      let end = first;
      while (end < numBits && !this.runOfBit[end]) end++;
      if (end > first) this.add({ name: claim("c"), first, length: end - first });
    }
    this.runs.sort((a, b) => a.first - b.first);
  }

  runOf(bit: number): BitRun {
    return this.runOfBit[bit];
  }

  /** The run that is exactly these bits, if there is one. */
  wholeRun(bits: readonly number[]): BitRun | undefined {
    const run = this.runOfBit[bits[0]];
    return run?.length === bits.length && bits.every((bit, offset) => bit === run.first + offset) ? run : undefined;
  }

  bit(bit: number): string {
    const { name, first } = this.runOf(bit);
    return `${name}[${bit - first}]`;
  }

  condition(condition: Condition): string {
    if (condition.kind === "not") return `!${this.operand(condition.operand)}`;
    if ("left" in condition) {
      const operator = { and: "&&", or: "||", xor: "^" }[condition.kind];
      return `${this.operand(condition.left)} ${operator} ${this.operand(condition.right)}`;
    }
    const { kind, bits, value } = condition;
    if (value >> BigInt(bits.length) !== 0n) return String(kind === "less" && value > 0n);
    const run = bits.length > 1 && this.wholeRun(bits);
    if (run) return `${run.name} ${kind === "equal" ? "==" : "<"} ${value}`;
    const isSet = (place: number) => ((value >> BigInt(place)) & 1n) === 1n;
    const matches = bits.map((bit, place) => `${isSet(place) ? "" : "!"}${this.bit(bit)}`);
    if (kind === "equal") return matches.join(" && ") || "true";
    // A smaller number has a 0 in place of some 1, and matches above it.
    const ways = bits.flatMap((bit, place) =>
      isSet(place) ? [[`!${this.bit(bit)}`, ...matches.slice(place + 1)]] : [],
    );
    return ways.map((way) => way.join(" && ")).join(" || ") || "false";
  }

  private operand(condition: Condition): string {
    const text = this.condition(condition);
    return text.includes(" ") ? `(${text})` : text;
  }

  private add(run: BitRun): void {
    this.runs.push(run);
    for (let offset = 0; offset < run.length; offset++) this.runOfBit[run.first + offset] = run;
  }
}

/** Returns a function that hands out each name once, adding a number to one that is taken. */
export function uniqueNames(reserved: Iterable<string> = []): (wanted: string) => string {
  const taken = new Set(reserved);
  let suffix = 0;
  return (wanted) => {
    let name = wanted;
    while (taken.has(name)) name = `${wanted}_${++suffix}`;
    taken.add(name);
    return name;
  };
}
