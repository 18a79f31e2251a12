import { z } from "zod";
import type { Communicator } from "../../comm/index.js";
import { KetworkError } from "../../extension/index.js";
import type { SliceRange } from "./engine.js";

/** Slices by number: a list, or those from `start` (0) up to but not including `end` (all), by `step` (1). */
export type SliceGroup = readonly number[] | { readonly start?: number; readonly end?: number; readonly step?: number };

const place = z.int().min(0);

export const sliceGroupOption = z
  .union(
    [z.array(place), z.strictObject({ start: place.optional(), end: place.optional(), step: place.min(1).optional() })],
    "expected a list of slice numbers, or { start, end, step }",
  )
  .optional();

function refuse(problem: string, numSlices: number): never {
  throw new KetworkError("INVALID_OPTION", `The option "slices" ${problem}. The slices are 0 to ${numSlices - 1}.`);
}

function isListed(group: SliceGroup): group is readonly number[] {
  return Array.isArray(group);
}

export function allSlices(numSlices: number): SliceRange[] {
  return [{ first: 0, step: 1, count: numSlices }];
}

/** The same slices after further modes were sliced. Those are the higher digits, so each slice is now in parts. */
export function refineSlices(ranges: readonly SliceRange[], before: number, after: number): readonly SliceRange[] {
  if (before === after) return ranges;
  if (ranges.length === 1 && ranges[0].count === before) return allSlices(after);
  return ranges.flatMap(({ first, step, count }) =>
    Array.from({ length: count }, (_, index) => ({ first: first + index * step, step: before, count: after / before })),
  );
}

/** Every `size`th slice of the group, from its `rank`th on. */
export function shareOfSlices(
  group: SliceGroup,
  numSlices: number,
  { rank, size }: Pick<Communicator, "rank" | "size">,
): SliceRange[] {
  if (isListed(group)) {
    const wrong = group.find((slice) => slice >= numSlices);
    if (wrong !== undefined) refuse(`names slice ${wrong}`, numSlices);
    if (new Set(group).size < group.length) refuse("names a slice twice", numSlices);
    return group.filter((_, index) => index % size === rank).map((first) => ({ first, step: 1, count: 1 }));
  }
  const { start = 0, end = numSlices, step = 1 } = group;
  if (end > numSlices || start > end) refuse(`runs from ${start} up to ${end}`, numSlices);
  const first = start + rank * step;
  const count = Math.ceil((end - first) / (step * size));
  return count > 0 ? [{ first, step: count > 1 ? step * size : 1, count }] : [];
}
