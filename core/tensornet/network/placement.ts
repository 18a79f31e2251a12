import type { Instruction, Region } from "./code.js";

/** A large region starts on a cache line, which holds at most this many elements. */
const ALIGNMENT = 16;
const LEAST_ALIGNED_SIZE = 1024;

interface Lifetime {
  readonly region: Region;
  readonly first: number;
  last: number;
}

function aligned(start: number, { size }: Region): number {
  return size < LEAST_ALIGNED_SIZE ? start : Math.ceil(start / ALIGNMENT) * ALIGNMENT;
}

/** Puts regions one after another from `start`, and returns where they end. */
export function placeInRow(regions: Iterable<Region>, start: number): number {
  let end = start;
  for (const region of regions) {
    region.start = aligned(end, region);
    end = region.start + region.size;
  }
  return end;
}

function lifetimesOf(instructions: readonly Instruction[], placed: ReadonlySet<Region>): Lifetime[] {
  const lifetimes = new Map<Region, Lifetime>();
  for (const [time, { left, right, target }] of instructions.entries()) {
    for (const view of [left, right]) {
      const lifetime = view && lifetimes.get(view.region);
      if (lifetime) lifetime.last = time;
    }
    if (!placed.has(target.region)) lifetimes.set(target.region, { region: target.region, first: time, last: time });
  }
  return [...lifetimes.values()];
}

function lowestGap(region: Region, neighbours: Iterable<Region>, floor: number): number {
  let start = aligned(floor, region);
  for (const neighbour of [...neighbours].sort((a, b) => a.start - b.start)) {
    if (start + region.size <= neighbour.start) break;
    start = Math.max(start, aligned(neighbour.start + neighbour.size, region));
  }
  return start;
}

/**
 * Places from `floor` up the targets that are not yet `placed`, so that those in use at the same time stay apart, and
 * returns where they end. The largest go first, and the small ones then fill the gaps.
 */
export function placeTemporaries(
  instructions: readonly Instruction[],
  placed: ReadonlySet<Region>,
  floor: number,
): number {
  const inUse = instructions.map((): Region[] => []);
  let end = floor;
  for (const { region, first, last } of lifetimesOf(instructions, placed).sort(
    (a, b) => b.region.size - a.region.size,
  )) {
    const neighbours = new Set<Region>();
    for (let time = first; time <= last; time++) {
      for (const other of inUse[time]) neighbours.add(other);
      inUse[time].push(region);
    }
    region.start = lowestGap(region, neighbours, floor);
    end = Math.max(end, region.start + region.size);
  }
  return end;
}
