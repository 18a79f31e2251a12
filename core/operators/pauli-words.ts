/** Indexed by the letter codes of `PauliWords`, under which the product of two letters is their exclusive or. */
export const PAULI_LETTERS = "IXZY";

/**
 * Pauli products of any width, laid out for an engine. Word `w` has the factors `offsets[w]` up to `offsets[w + 1]`,
 * in rising order of qubit; a word with none is the identity. The arrays never change once made.
 */
export interface PauliWords {
  readonly offsets: Uint32Array;
  readonly qubits: Uint32Array;
  /** 1 is X, 2 is Z and 3 is Y: bit 0 says that the factor flips, and bit 1 that it signs. */
  readonly letters: Uint8Array;
}

/** Letter `n` of each word acts on its `qubits[n]`, which are distinct and in any order. */
export function packWords(words: readonly { letters: string; qubits: readonly number[] }[]): PauliWords {
  const offsets = [0];
  const factors = words.flatMap(({ letters, qubits }) => {
    const all = qubits.map((qubit, place) => ({ qubit, letter: PAULI_LETTERS.indexOf(letters[place]) }));
    const kept = all.filter(({ letter }) => letter > 0).sort((left, right) => left.qubit - right.qubit);
    offsets.push(offsets[offsets.length - 1] + kept.length);
    return kept;
  });
  return {
    offsets: Uint32Array.from(offsets),
    qubits: Uint32Array.from(factors, ({ qubit }) => qubit),
    letters: Uint8Array.from(factors, ({ letter }) => letter),
  };
}
