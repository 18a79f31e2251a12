import { KetworkError } from "../../extension/index.js";
import { checkCount, combine, forEachLeaf, isArray, mapLeaves, type ResultItem, toItem, toNumber } from "./items.js";

/** The most items that one operator holds, which bounds a pipeline's memory. */
const MAX_HELD_ITEMS = 2 ** 22;

/** Where a stream's items go. */
export class Outlet {
  readonly #listeners: { readonly onItem: (item: ResultItem) => void; readonly onEnd?: () => void }[] = [];
  #hasEnded = false;

  get hasListeners(): boolean {
    return this.#listeners.length > 0;
  }

  listen(onItem: (item: ResultItem) => void, onEnd?: () => void): void {
    this.#listeners.push({ onItem, onEnd });
    if (this.#hasEnded) onEnd?.();
  }

  /** A branch that throws does not keep the item from the others. */
  emit(item: ResultItem): void {
    let failure: { readonly thrown: unknown } | undefined;
    for (const { onItem } of this.#listeners) {
      try {
        onItem(item);
      } catch (thrown) {
        failure ??= { thrown };
      }
    }
    if (failure) throw failure.thrown;
  }

  /** No more will come, so whoever waits for this stream can stop holding items of another. */
  end(): void {
    if (this.#hasEnded) return;
    this.#hasEnded = true;
    for (const { onEnd } of this.#listeners) onEnd?.();
  }
}

/** Given where its results go, returns what takes each item. */
export type Operator = (outlet: Outlet) => (item: ResultItem) => void;

/** First in, first out, in constant time for each item. */
class Queue {
  #leaving: ResultItem[] = [];
  #arriving: ResultItem[] = [];

  get length(): number {
    return this.#leaving.length + this.#arriving.length;
  }

  push(item: ResultItem): void {
    this.#arriving.push(item);
  }

  /** It must not be empty. */
  shift(): ResultItem {
    if (this.#leaving.length === 0) [this.#leaving, this.#arriving] = [this.#arriving.reverse(), this.#leaving];
    return this.#leaving.pop() as ResultItem;
  }
}

export function mapping(change: (item: ResultItem) => ResultItem): Operator {
  return (outlet) => (item) => outlet.emit(change(item));
}

export function buffering(length: number, skip: number): Operator {
  checkCount(length, 1, MAX_HELD_ITEMS, "The length of a buffer");
  checkCount(skip, 1, Number.MAX_SAFE_INTEGER, "The skip of a buffer");
  let gathered: ResultItem[] = [];
  let toDrop = 0;
  return (outlet) => (item) => {
    if (toDrop > 0) {
      toDrop--;
    } else if (gathered.push(item) === length) {
      const full = gathered;
      gathered = full.slice(skip);
      toDrop = skip - length;
      outlet.emit(full);
    }
  };
}

export function skipping(count: number): Operator {
  let toSkip = checkCount(count, 0, Number.MAX_SAFE_INTEGER, "skip");
  return (outlet) => (item) => (toSkip > 0 ? void toSkip-- : outlet.emit(item));
}

export function skippingLast(count: number): Operator {
  checkCount(count, 0, MAX_HELD_ITEMS, "skipLast");
  const held = new Queue();
  return (outlet) => (item) => {
    held.push(item);
    if (held.length > count) outlet.emit(held.shift());
  };
}

export function taking(count: number): Operator {
  let toTake = checkCount(count, 0, Number.MAX_SAFE_INTEGER, "take");
  return (outlet) => {
    if (toTake === 0) outlet.end();
    return (item) => {
      if (toTake === 0) return;
      toTake--;
      outlet.emit(item);
      if (toTake === 0) outlet.end();
    };
  };
}

export const flattening: Operator = (outlet) => (item) => forEachLeaf(item, (leaf) => outlet.emit(leaf));

export function averaging(): Operator {
  let total: ResultItem | undefined;
  let count = 0;
  return mapping((item) => {
    total = combine(total ?? mapLeaves(item, () => 0), item, (sum, value) => sum + value, "average");
    count++;
    return mapLeaves(total, (sum) => Number(sum) / count);
  });
}

function checkBins(bins: unknown): (readonly [number, number])[] {
  const given = toItem(bins, "The bins of a histogram");
  const isBin = (bin: ResultItem): bin is readonly [number, number] =>
    isArray(bin) && bin.length === 2 && bin.every((edge) => typeof edge === "number") && bin[0] <= bin[1];
  if (isArray(given) && given.length > 0 && given.every(isBin)) return [...given];
  throw new KetworkError("INVALID_ARGUMENT", "A histogram needs bins as [lowest, highest] pairs: [[1, 10], [11, 20]].");
}

export function counting(bins: unknown): Operator {
  const edges = checkBins(bins);
  const counts = edges.map(() => 0);
  return mapping((item) => {
    forEachLeaf(item, (leaf) => {
      const value = toNumber(leaf, "histogram");
      const bin = edges.findIndex(([lowest, highest]) => value >= lowest && value <= highest);
      if (bin >= 0) counts[bin]++;
    });
    return [...counts];
  });
}

/** Joins the nth items of two streams. Whichever is ahead waits in a queue. */
export function zipping(sources: readonly Outlet[], join: (left: ResultItem, right: ResultItem) => ResultItem): Outlet {
  const outlet = new Outlet();
  const sides = sources.map(() => ({ waiting: new Queue(), hasEnded: false }));
  const isOver = (): boolean => sides.some(({ waiting, hasEnded }) => hasEnded && waiting.length === 0);
  for (const [index, side] of sides.entries()) {
    const onItem = (item: ResultItem): void => {
      if (isOver()) return;
      if (side.waiting.length === MAX_HELD_ITEMS) {
        const message = `One stream is ${MAX_HELD_ITEMS} items ahead of the other in a zip. They must keep in step.`;
        throw new KetworkError("LIMIT_EXCEEDED", message);
      }
      side.waiting.push(item);
      if (sides[1 - index].waiting.length > 0) outlet.emit(join(sides[0].waiting.shift(), sides[1].waiting.shift()));
      if (isOver()) outlet.end();
    };
    sources[index].listen(onItem, () => {
      side.hasEnded = true;
      if (isOver()) outlet.end();
    });
  }
  return outlet;
}
