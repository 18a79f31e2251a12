import { KetworkError, showValue } from "../extension/errors.js";
import { complex } from "../math/complex.js";
import { Operator } from "./operator.js";
import { PAULI_LETTERS } from "./pauli-words.js";
import { checkMode, factorsOfWord, ONE, pauliFactor } from "./terms.js";

function pauli(name: "I" | "X" | "Y" | "Z", qubit: number): Operator {
  checkMode(qubit);
  const factors = name === "I" ? [] : [pauliFactor(PAULI_LETTERS.indexOf(name), qubit)];
  return new Operator([{ coefficient: ONE, factors }], qubit + 1);
}

/** (X ± iY) / 2. */
function ladder(sign: number, qubit: number): Operator {
  const imaginaryPart = pauli("Y", qubit).mul(complex(0, sign));
  return pauli("X", qubit).add(imaginaryPart).mul(0.5);
}

/** Operators on qubits. */
export const spin = Object.freeze({
  i: (qubit: number): Operator => pauli("I", qubit),
  x: (qubit: number): Operator => pauli("X", qubit),
  y: (qubit: number): Operator => pauli("Y", qubit),
  z: (qubit: number): Operator => pauli("Z", qubit),
  /** |0><1| */
  plus: (qubit: number): Operator => ladder(1, qubit),
  /** |1><0| */
  minus: (qubit: number): Operator => ladder(-1, qubit),
  /** A Pauli word, qubit 0 first: "XIZ" is X0 Z2. */
  word(word: string): Operator {
    if (typeof word !== "string" || !/^[IXYZ]+$/.test(word)) {
      const message = `A Pauli word has only the letters I, X, Y and Z, but got ${showValue(word)}.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    return new Operator([{ coefficient: ONE, factors: factorsOfWord(word) }], word.length);
  },
});
