import { z } from "zod";
import type { ComplexData } from "../circuits/kernels/complex-data.js";
import { checkOptions, wrongArgument } from "../extension/index.js";
import { type ControlOptions, checkIndices, checkList, controlOptions, controlsOf } from "./arguments.js";
import type { Permutation } from "./engine.js";
import { readMatrix } from "./matrices.js";
import type { Store } from "./store.js";

export interface PermutationOptions extends ControlOptions {
  /** A factor for each amplitude, applied after the permutation. */
  readonly diagonal?: ComplexData;
  readonly adjoint?: boolean;
}

const OWNER = "applyPermutation";

const schema = z.object({
  ...controlOptions,
  diagonal: z.custom<ComplexData>().optional(),
  adjoint: z.boolean().optional(),
});

function checkTable(table: ArrayLike<number>, size: number): void {
  checkList(OWNER, "indices, one for each value of the targets", table, size);
  checkIndices(OWNER, "indices", table, size);
  const seen = new Uint8Array(size);
  for (let place = 0; place < size; place++) {
    if (seen[table[place]]++) throw wrongArgument(OWNER, `needs each index once, but got ${table[place]} twice`);
  }
}

function adjointOf(permutation: Permutation): Permutation {
  const sources = new Uint32Array(permutation.sources.length);
  const factors = new Float64Array(permutation.factors.length);
  for (let row = 0; row < sources.length; row++) {
    const column = permutation.sources[row];
    sources[column] = row;
    factors[2 * column] = permutation.factors[2 * row];
    factors[2 * column + 1] = -permutation.factors[2 * row + 1];
  }
  return { ...permutation, sources, factors };
}

function ones(size: number): Float64Array {
  const parts = new Float64Array(2 * size);
  for (let n = 0; n < size; n++) parts[2 * n] = 1;
  return parts;
}

export function permutationFor(
  store: Store,
  table: ArrayLike<number>,
  targets: readonly number[],
  options: PermutationOptions | undefined,
): Permutation {
  const checked = checkOptions(schema, options, OWNER);
  const { controls = [], diagonal, adjoint } = checked;
  const bits = store.bitsOf(OWNER, targets, controls);
  checkTable(table, 2 ** bits.length);
  const permutation = {
    targets: bits,
    sources: Uint32Array.from(table),
    factors:
      diagonal === undefined ? ones(table.length) : readMatrix(OWNER, diagonal, bits.length, { type: "diagonal" }),
    controls: store.bitsOf(OWNER, controls),
    controlValue: controlsOf(OWNER, checked).reduce((sum, { value }, place) => sum + value * 2 ** place, 0),
  };
  return adjoint ? adjointOf(permutation) : permutation;
}
