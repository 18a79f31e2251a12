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
