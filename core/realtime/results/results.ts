import { z } from "zod";
import { checkOptions, didYouMean, functionSchema, KetworkError, showValue } from "../../extension/index.js";
import { checkCount } from "./items.js";
import { Run } from "./run.js";
import type { SavedResult } from "./saved-result.js";
import { AdcSource, ResultSource } from "./sources.js";

export interface ResultsOptions {
  /** Gives the time in nanoseconds, for an item that is pushed without one. By default it counts from now. */
  readonly clock?: () => number;
}

const schema = z.object({ clock: functionSchema<() => number>().optional() });

function stopwatch(): () => number {
  const start = process.hrtime.bigint();
  return () => Number(process.hrtime.bigint() - start);
}

/** The result streams of one run. Declare streams, build pipelines that end in `save` or `saveAll`, and then push. */
export class Results {
  readonly #run: Run;

  constructor(options?: ResultsOptions) {
    this.#run = new Run(checkOptions(schema, options, "Results").clock ?? stopwatch());
  }

  /** The names under which results are saved. */
  get names(): string[] {
    return [...this.#run.stores.keys()];
  }

  get isFinished(): boolean {
    return this.#run.isFinished;
  }

  /** A new stream, of numbers unless told otherwise: `stream<boolean>()`, `stream<number[]>()`. */
  stream<Item = number>(): ResultSource<Item> {
    return new ResultSource(this.#run);
  }

  adcStream(): AdcSource {
    return new AdcSource(this.#run);
  }

  /** Counts from 0, as in `for (const n of results.loop(30))`, and tells `autoReshape` of the loop. */
  *loop(count: number): Generator<number, void, undefined> {
    const { loops } = this.#run;
    const loop = { count: checkCount(count, 0, Number.MAX_SAFE_INTEGER, "loop"), index: 0 };
    loops.push(loop);
    try {
      for (; loop.index < count; loop.index++) yield loop.index;
    } finally {
      loops.splice(loops.indexOf(loop), 1);
    }
  }

  /** What `save` or `saveAll` returned for this name. */
  get(name: string): SavedResult {
    const store = this.#run.stores.get(name);
    if (store) return store;
    const listing = `The names are: ${this.names.join(", ") || "none"}.`;
    const message = `Nothing is saved as ${showValue(name)}.${didYouMean(String(name), this.names)} ${listing}`;
    throw new KetworkError("UNKNOWN_NAME", message);
  }

  /** Ends the run. What is saved stays, and a wait for more rejects. */
  finish(): void {
    this.#run.isFinished = true;
    for (const store of this.#run.stores.values()) store.finish();
  }
}
