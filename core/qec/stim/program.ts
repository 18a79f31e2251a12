import { letterCode } from "./targets.js";

/** A circuit in the engine's small instruction set, which native/stabilizer/instruction.h explains. */
export interface StabilizerProgram {
  /** Eight numbers each: opcode, detail, the start and length of its targets and of its arguments, line, tag. */
  readonly instructions: Uint32Array;
  readonly targets: Uint32Array;
  readonly args: Float64Array;
  /** The first is empty. */
  readonly tags: readonly string[];
}

export const opcodes = {
  gate1: 0,
  gate2: 1,
  feedback: 2,
  rotate: 3,
  measure: 4,
  reset: 5,
  measureReset: 6,
  noise1: 7,
  noise2: 8,
  heralded: 9,
  correlated: 10,
  detector: 11,
  observable: 12,
  shiftCoordinates: 13,
  repeat: 14,
  end: 15,
} as const;

export const noiseForms = { general: 0, depolarizing: 1, singlePauli: 2 } as const;

/** Two bits for each letter of a word like "XZ", the first letter lowest. */
export function pauliCode(word: string): number {
  return [...word].reduce((code, letter, place) => code | (letterCode(letter) << (2 * place)), 0);
}

/** Packs a Clifford gate's images, like ["-Y", "Z"], into an instruction's detail. */
export function encodeImages(images: readonly string[]): number {
  const codes = images.map((image) => (image[0] === "-" ? 16 | pauliCode(image.slice(1)) : pauliCode(image)));
  return codes.reduce((detail, code, generator) => detail | (code << (5 * generator)), 0);
}

const NOTHING: readonly number[] = [];

export class ProgramBuilder {
  /** The source of the instructions that are added next, for messages and for the model. */
  origin: { readonly line: number; readonly tag: string } = { line: 0, tag: "" };

  readonly #instructions: number[] = [];
  readonly #args: number[] = [];
  readonly #tags = new Map([["", 0]]);
  #targets = new Uint32Array(16);
  #numTargets = 0;

  add(opcode: number, targets: ArrayLike<number>, args = NOTHING, detail = 0): void {
    const { line, tag } = this.origin;
    if (!this.#tags.has(tag)) this.#tags.set(tag, this.#tags.size);
    const start = this.#numTargets;
    const tagNumber = this.#tags.get(tag) ?? 0;
    this.#instructions.push(opcode, detail, start, targets.length, this.#args.length, args.length, line, tagNumber);
    this.#args.push(...args);
    this.#numTargets += targets.length;
    if (this.#numTargets > this.#targets.length) {
      const larger = new Uint32Array(2 * this.#numTargets);
      larger.set(this.#targets);
      this.#targets = larger;
    }
    this.#targets.set(targets, start);
  }

  build(): StabilizerProgram {
    return {
      instructions: new Uint32Array(this.#instructions),
      targets: this.#targets.subarray(0, this.#numTargets),
      args: new Float64Array(this.#args),
      tags: [...this.#tags.keys()],
    };
  }
}
