import { KetworkError } from "../extension/index.js";
import { Tensor } from "../math/index.js";
import { sizeOfSpace } from "../operators/embed.js";

/** How the states of a system are laid out as matrices. */
export interface Frame {
  readonly dimensions: readonly number[];
  readonly isMixed: boolean;
  /** The modes of a state vector below this one run along a row. */
  readonly cut: number;
  readonly rows: number;
  readonly columns: number;
}

/** A typed array holds 4 GiB, and states go in and out through one. */
const MAX_ELEMENTS = 2 ** 28;
const MIN_COLUMNS = 16;

/** Rows must fill SIMD registers, and the matrices of both sides are smallest when a state is about square. */
function chooseCut(dimensions: readonly number[]): number {
  const target = Math.max(64, 0.7 * Math.sqrt(sizeOfSpace(dimensions)));
  const misfit = (cut: number) => Math.abs(Math.log(sizeOfSpace(dimensions.slice(0, cut)) / target));
  let best = dimensions.length;
  for (let cut = best - 1; sizeOfSpace(dimensions.slice(0, cut)) >= MIN_COLUMNS; cut--) {
    if (misfit(cut) < misfit(best)) best = cut;
  }
  return best;
}

export function checkStateFits(dimensions: readonly number[], isMixed: boolean): number {
  const elements = sizeOfSpace(dimensions) ** (isMixed ? 2 : 1);
  if (elements <= MAX_ELEMENTS) return elements;
  const cause = `A ${isMixed ? "density matrix" : "state"} of this system has ${elements} elements`;
  const cure = `Use fewer modes or levels${isMixed ? ", or evolveTrajectories" : ""}.`;
  throw new KetworkError("LIMIT_EXCEEDED", `${cause}, and the limit is 2^28. ${cure}`);
}

export function frameOf(dimensions: readonly number[], isMixed: boolean): Frame {
  const elements = checkStateFits(dimensions, isMixed);
  const cut = isMixed ? dimensions.length : chooseCut(dimensions);
  const columns = sizeOfSpace(dimensions.slice(0, cut));
  return { dimensions, isMixed, cut, rows: elements / columns, columns };
}

function shapeOfState({ isMixed, rows, columns }: Frame): number[] {
  return isMixed ? [rows, columns] : [rows * columns];
}

export function tensorOf(frame: Frame, data: Float64Array): Tensor<"complex"> {
  return Tensor.complex(shapeOfState(frame), data);
}
