import type { Operation } from "../../circuits/operations.js";
import type { Steps } from "../../extension/steps.js";

/** As a function of one angle, an energy is a sum of waves with 1 to `count` times the `lowest` frequency. */
interface Frequencies {
  readonly lowest: number;
  readonly count: number;
}

/** They are the gaps between the generator's eigenvalues. A control adds the eigenvalue 0, which halves the gap. */
function frequenciesOf(operation: Operation, place: number): Frequencies {
  if (operation.kind === "excitation") return { lowest: 1, count: 2 };
  const isPhase = operation.kind === "gate" && (operation.name === "p" || operation.name === "gphase" || place > 0);
  const gap = operation.kind === "exp-pauli" ? 2 : 1;
  const isControlled = "controls" in operation && operation.controls.length > 0;
  return isControlled && !isPhase ? { lowest: gap / 2, count: 2 } : { lowest: gap, count: 1 };
}

/** The exact derivative by an angle, from two or four shifted energies (Wierichs, Izaac, Wang and Lin, 2022). */
export function* derivativeByShifts(
  operation: Operation,
  place: number,
  energyShifted: (shift: number) => Steps<number>,
): Steps<number> {
  const { lowest, count } = frequenciesOf(operation, place);
  let derivative = 0;
  for (let index = 0; index < count; index++) {
    const phase = ((2 * index + 1) * Math.PI) / (2 * count);
    const weight = ((-1) ** index * lowest) / (4 * count * Math.sin(phase / 2) ** 2);
    derivative += weight * ((yield* energyShifted(phase / lowest)) - (yield* energyShifted(-phase / lowest)));
  }
  return derivative;
}
