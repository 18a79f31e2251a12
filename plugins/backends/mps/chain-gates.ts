import {
  type Control,
  type ExpPauliOperation,
  gates,
  pauliRotationsOf,
  type StateOperation,
} from "../../../core/circuits/index.js";
import { PAULI_LETTERS } from "../../../core/operators/index.js";
import type { ChainGate } from "../../../core/tensornet/index.js";

/** In the order of `PAULI_LETTERS`. */
export const PAULI_MATRICES = (["id", "x", "z", "y"] as const).map((name) => Float64Array.from(gates[name].matrix([])));

export function diagonalOn(qubit: number, level: 0 | 1, entry: readonly number[], other: number): ChainGate {
  const numbers = level === 0 ? [...entry, 0, 0, 0, 0, other, 0] : [other, 0, 0, 0, 0, 0, ...entry];
  return { form: "matrix", targets: [qubit], controls: [], numbers };
}

/** A gate needs a target, so one of the controls serves as that, or else qubit 0. */
function phaseGate([re, im]: readonly number[], [first, ...controls]: readonly Control[]): ChainGate {
  if (first) return { ...diagonalOn(first.qubit, first.value, [re, im], 1), controls };
  return { form: "matrix", targets: [0], controls, numbers: [re, im, 0, 0, 0, 0, re, im] };
}

/** exp(i angle P) is cos(angle) + i sin(angle) P, and the first factor of P takes the coefficient. */
function rotationGate({ angle, word, targets, controls }: ExpPauliOperation): ChainGate {
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  const letters = [...word].filter((letter) => letter !== "I");
  if (letters.length === 0) return phaseGate([cosine, sine], controls);
  const numbers = [cosine, 0, ...letters.flatMap((letter) => [...PAULI_MATRICES[PAULI_LETTERS.indexOf(letter)]])];
  for (let at = 2; at < 10; at += 2) [numbers[at], numbers[at + 1]] = [-sine * numbers[at + 1], sine * numbers[at]];
  return { form: "rotation", targets: targets.filter((_, place) => word[place] !== "I"), controls, numbers };
}

export function toChainGates(operation: StateOperation): ChainGate | ChainGate[] {
  switch (operation.kind) {
    case "barrier":
      return [];
    case "initialize":
      return {
        form: "preparation",
        targets: [...operation.targets].reverse(),
        controls: [],
        numbers: operation.amplitudes,
      };
    case "exp-pauli":
      return rotationGate(operation);
    case "excitation":
      return pauliRotationsOf(operation).map(rotationGate);
    default: {
      const { targets, controls } = operation;
      const numbers = operation.kind === "gate" ? gates[operation.name].matrix(operation.angles) : operation.matrix;
      return targets.length === 0 ? phaseGate([...numbers], controls) : { form: "matrix", targets, controls, numbers };
    }
  }
}
