import { showValue, wrongArgument } from "../extension/index.js";
import { range } from "../math/integers.js";
import type { PauliWords } from "../operators/index.js";
import { packWords } from "../operators/pauli-words.js";
import type { ControlOptions } from "./arguments.js";
import type { VectorOperation } from "./engine.js";
import { operandsOf } from "./matrices.js";
import type { Store } from "./store.js";

const WORD = /^[IXYZ]*$/;
const FACTORS = /^\s*([IXYZ]\d+\s*)+$/;

export interface Rotation extends ControlOptions {
  readonly angle: number;
  readonly targets: readonly number[];
  readonly word: string;
}

export function pauliRotation(owner: string, rotation: Rotation, numQubits: number): VectorOperation {
  const { angle, targets, word } = rotation;
  if (!Number.isFinite(angle)) throw wrongArgument(owner, `needs a finite angle, but got ${showValue(angle)}`);
  const { controls } = operandsOf(owner, targets, rotation, numQubits);
  if (typeof word !== "string" || !WORD.test(word) || word.length !== targets.length) {
    throw wrongArgument(
      owner,
      `needs one of I, X, Y and Z for each of ${targets.length} targets, but got ${showValue(word)}`,
    );
  }
  return { kind: "exp-pauli", angle, word, targets: [...targets], controls };
}

function factorsOf(owner: string, text: string): { letters: string; qubits: number[] } {
  if (typeof text === "string" && WORD.test(text)) return { letters: text, qubits: range(text.length) };
  if (typeof text === "string" && FACTORS.test(text)) {
    return { letters: text.replace(/[^IXYZ]/g, ""), qubits: (text.match(/\d+/g) ?? []).map(Number) };
  }
  throw wrongArgument(owner, `needs Pauli strings such as "X0 Z2" or "XIZ", but got ${showValue(text)}`);
}

/** The strings on the store's index bits. */
export function pauliWordsFor(owner: string, strings: readonly string[], store: Store): PauliWords {
  if (!Array.isArray(strings)) throw wrongArgument(owner, `needs an array of strings, but got ${showValue(strings)}`);
  const words = Array.from(strings, (text) => factorsOf(owner, text));
  return packWords(words.map(({ letters, qubits }) => ({ letters, qubits: store.bitsOf(owner, qubits) })));
}
