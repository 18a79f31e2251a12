import type { ExcitationOperation, ExpPauliOperation, Operation } from "./operations.js";

/** An excitation that moves this many qubits has 128 Pauli rotations. */
export const MAX_MOVED_QUBITS = 8;

/**
 * The Pauli rotations whose product is the excitation; they commute. |1><0| is (X - iY) / 2 and |0><1| is
 * (X + iY) / 2, and the words with an odd number of Ys are those that survive in T - T†.
 */
export function pauliRotationsOf({ angle, word, targets, controls }: ExcitationOperation): ExpPauliOperation[] {
  let parts = [{ word: "", quarterTurns: 0 }];
  for (const letter of word) {
    parts = parts.flatMap(({ word: start, quarterTurns }) => {
      if (letter === "Z") return { word: `${start}Z`, quarterTurns };
      return [
        { word: `${start}X`, quarterTurns },
        { word: `${start}Y`, quarterTurns: quarterTurns + (letter === "1" ? 1 : 3) },
      ];
    });
  }
  const share = (2 * angle) / parts.length;
  return parts
    .filter(({ quarterTurns }) => quarterTurns % 2 === 1)
    .map((part) => ({
      kind: "exp-pauli",
      angle: part.quarterTurns % 4 === 1 ? share : -share,
      word: part.word,
      targets,
      controls,
    }));
}

function mayHoldExcitation(operation: Operation): boolean {
  return operation.kind === "excitation" || "body" in operation;
}

function lower(operation: Operation): Operation | Operation[] {
  if (operation.kind === "excitation") return pauliRotationsOf(operation);
  if (!("body" in operation)) return operation;
  const body = withoutExcitations(operation.body);
  if (operation.kind === "while") return { ...operation, body };
  return { ...operation, body, otherwise: withoutExcitations(operation.otherwise) };
}

/** For a backend that does not take excitations: each becomes its Pauli rotations. */
export function withoutExcitations<Kind extends Operation>(
  operations: readonly Kind[],
): readonly (Kind | ExpPauliOperation)[] {
  return operations.some(mayHoldExcitation) ? (operations.flatMap(lower) as Kind[]) : operations;
}
