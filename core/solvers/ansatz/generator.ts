import { MAX_MOVED_QUBITS, pauliRotationsOf } from "../../circuits/excitation.js";
import type { ExcitationOperation, ExpPauliOperation, Rotation } from "../../circuits/operations.js";
import { KetworkError } from "../../extension/index.js";
import { complex } from "../../math/complex.js";
import { Operator, termsOf } from "../../operators/operator.js";
import { PAULI_LETTERS } from "../../operators/pauli-words.js";
import { pauliFactor, type Term } from "../../operators/terms.js";

/** What is less than this share of a generator's largest coefficient is rounding. */
const TOLERANCE = 1e-12;

/** The terms of G, without the identity, where an ansatz applies exp(iθG). An anti-Hermitian A stands for G = -iA. */
export function generatorTerms(operator: Operator, subject: string): Term[] {
  const terms = termsOf(operator).filter(({ factors }) => factors.length > 0);
  const largest = (part: "re" | "im"): number =>
    terms.reduce((size, { coefficient }) => Math.max(size, Math.abs(coefficient[part])), 0);
  const [real, imaginary] = [largest("re"), largest("im")];
  if (Math.min(real, imaginary) > TOLERANCE * Math.max(real, imaginary)) {
    throw new KetworkError("INVALID_ARGUMENT", `${subject} must be Hermitian or anti-Hermitian, but is neither.`);
  }
  const part = real > imaginary ? "re" : "im";
  return terms.map(({ coefficient, factors }) => ({ coefficient: complex(coefficient[part]), factors }));
}

export function pauliRotationOf({ coefficient, factors }: Term): ExpPauliOperation {
  const word = factors.map(({ letter }) => PAULI_LETTERS[letter]).join("");
  return { kind: "exp-pauli", angle: coefficient.re, word, targets: factors.map(({ mode }) => mode), controls: [] };
}

/** The Hermitian G for which exp(iG) is the excitation. Its targets are in rising order. */
export function generatorOf(excitation: ExcitationOperation): Operator {
  const { targets } = excitation;
  const terms = pauliRotationsOf(excitation).map(({ angle, word }) => ({
    coefficient: complex(angle),
    factors: targets.map((qubit, place) => pauliFactor(PAULI_LETTERS.indexOf(word[place]), qubit)),
  }));
  return new Operator(terms, targets[targets.length - 1] + 1);
}

/** The element of iP from the pattern `word` to its opposite: each Y gives i on a 0 and -i on a 1. */
function transition(pauliWord: string, word: string): number {
  let quarterTurns = 1;
  for (let place = 0; place < word.length; place++) {
    if (pauliWord[place] === "Y") quarterTurns += word[place] === "0" ? 1 : 3;
  }
  return quarterTurns % 4 === 0 ? 1 : -1;
}

/** Rotations with the same Zs and odd numbers of Ys on the same qubits are excitations, one for each pattern. */
function fewestOperations(rotations: readonly ExpPauliOperation[], shape: string): readonly Rotation[] {
  const numMoved = shape.replaceAll("Z", "").length;
  if (rotations.length === 1 || numMoved > MAX_MOVED_QUBITS) return rotations;
  const size = Math.max(...rotations.map(({ angle }) => Math.abs(angle)));
  const excitations: ExcitationOperation[] = [];
  // Opposite patterns are one excitation, so the first letter can be 1.
  for (let pattern = 1; pattern < 2 ** numMoved; pattern += 2) {
    let bit = 0;
    const word = shape.replaceAll("*", () => String((pattern >> bit++) & 1));
    const angle = rotations.reduce((sum, rotation) => sum + rotation.angle * transition(rotation.word, word), 0);
    if (Math.abs(angle) > TOLERANCE * size) excitations.push({ ...rotations[0], kind: "excitation", angle, word });
  }
  return excitations.length < rotations.length ? excitations : rotations;
}

/** exp(iG) as a product: exact if the terms commute, and otherwise one Trotter step. */
export function rotationsOf(terms: readonly Term[]): Rotation[] {
  const groups = new Map<string | number, { shape: string; rotations: ExpPauliOperation[] }>();
  for (const [index, term] of terms.entries()) {
    const rotation = pauliRotationOf(term);
    const shape = rotation.word.replace(/[XY]/g, "*");
    const isReal = rotation.word.split("Y").length % 2 === 0;
    const key = isReal ? `${shape} ${rotation.targets}` : index;
    const group = groups.get(key) ?? { shape, rotations: [] };
    group.rotations.push(rotation);
    groups.set(key, group);
  }
  return [...groups.values()].flatMap(({ shape, rotations }) => fewestOperations(rotations, shape));
}
