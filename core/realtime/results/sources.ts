import { KetworkError, showValue } from "../../extension/index.js";
import { type ResultItem, toItem, toVector } from "./items.js";
import { buffering, Outlet } from "./operators.js";
import { ResultStream } from "./result-stream.js";
import { type Loop, type Origin, type Run, requireUnstarted } from "./run.js";

/** Where a source's items, and their timestamps, enter. */
class Feed {
  readonly origin: Origin;
  readonly items = new Outlet();
  readonly timestamps = new Outlet();
  hasStarted = false;

  constructor(run: Run) {
    this.origin = { run, feeds: [this] };
  }

  /** The clock is read only if its time is wanted. */
  begin(timestamp: number | undefined, isWanted = this.timestamps.hasListeners): number {
    const { run } = this.origin;
    if (run.isFinished) throw new KetworkError("INVALID_ARGUMENT", "The run has finished, so it takes no more items.");
    const time = timestamp ?? (isWanted ? run.clock() : 0);
    if (!Number.isFinite(time)) {
      throw new KetworkError("INVALID_ARGUMENT", `A timestamp is a number of nanoseconds, but got ${showValue(time)}.`);
    }
    this.hasStarted = true;
    return time;
  }

  emit(item: ResultItem, timestamp: ResultItem): void {
    try {
      this.items.emit(item);
    } finally {
      this.timestamps.emit(timestamp);
    }
  }
}

/** Buffers items by the loops around the first of them, and checks that each later turn of those brings just one. */
function reshaping(loops: readonly Loop[], outlet: Outlet): (item: ResultItem) => void {
  let shape: number[] | undefined;
  let entrance = outlet;
  let position = 0;
  return (item) => {
    if (!shape) {
      shape = loops.map(({ count }) => count);
      for (const length of shape) {
        const gather = buffering(length, length)(entrance);
        entrance = new Outlet();
        entrance.listen(gather);
      }
    }
    const hasShape = loops.length > 0 && loops.map(({ count }) => count).join() === shape.join();
    if (!hasShape || loops.reduce((flat, { count, index }) => flat * count + index, 0) !== position) {
      const rule = "autoReshape needs one push in each turn of the same nest of results.loop(count)";
      throw new KetworkError("INVALID_ARGUMENT", `${rule}. For any other pattern, use buffer.`);
    }
    position = (position + 1) % shape.reduce((size, length) => size * length);
    entrance.emit(item);
  };
}

/** A stream before any operator, which still knows when and where each item came. */
export class TimedStream<Item = ResultItem, Time = number> extends ResultStream<Item> {
  readonly #feed: Feed;

  /** @internal */
  constructor(feed: Feed) {
    super(feed.origin, feed.items);
    this.#feed = feed;
  }

  /** Each item's time, in nanoseconds. */
  timestamps(): ResultStream<Time> {
    return new ResultStream(this.#feed.origin, this.#feed.timestamps);
  }

  withTimestamps(): ResultStream<[Item, Time]> {
    return this.zip(this.timestamps());
  }

  /** Gathers arrays in the shape of the `results.loop` calls around the push, the outermost first. */
  autoReshape(): ResultStream<ResultItem[]> {
    const { origin, items } = this.#feed;
    requireUnstarted(origin);
    const outlet = new Outlet();
    items.listen(reshaping(origin.run.loops, outlet));
    return new ResultStream(origin, outlet);
  }
}

/** A stream that the run pushes values into. */
export class ResultSource<Item = number> extends TimedStream<Item> {
  readonly #feed: Feed;

  /** @internal */
  constructor(run: Run) {
    const feed = new Feed(run);
    super(feed);
    this.#feed = feed;
  }

  /** Copies a value, and takes it through the whole pipeline. A typed array counts as a plain one. */
  push(value: Item extends readonly (infer Part)[] ? ArrayLike<Part> : Item, timestamp?: number): void {
    const item = toItem(value, "An item");
    this.#feed.emit(item, this.#feed.begin(timestamp));
  }
}

/** Raw traces from the two inputs of a digitizer, with a sample each nanosecond. */
export class AdcSource {
  readonly #feeds: Readonly<Record<string, Feed>>;

  /** @internal */
  constructor(run: Run) {
    this.#feeds = { input1: new Feed(run), input2: new Feed(run) };
  }

  /** Its items are whole traces, and each sample has a timestamp. */
  input1(): TimedStream<number[], number[]> {
    return new TimedStream(this.#feeds.input1);
  }

  input2(): TimedStream<number[], number[]> {
    return new TimedStream(this.#feeds.input2);
  }

  /** The timestamp is that of the first sample. */
  push(traces: { readonly input1?: ArrayLike<number>; readonly input2?: ArrayLike<number> }, timestamp?: number): void {
    const given = Object.entries(traces ?? {}).filter(([, trace]) => trace !== undefined);
    if (given.length === 0 || given.some(([input]) => !Object.hasOwn(this.#feeds, input))) {
      throw new KetworkError("INVALID_ARGUMENT", "An ADC stream takes { input1, input2 }, with either or both.");
    }
    const checked = given.map(([input, trace]) => [this.#feeds[input], toVector(toItem(trace, input), input)] as const);
    let start = timestamp;
    for (const [feed, samples] of checked) {
      const first = feed.begin(start, true);
      start = first;
      feed.emit(samples, feed.timestamps.hasListeners ? samples.map((_, index) => first + index) : []);
    }
  }
}
