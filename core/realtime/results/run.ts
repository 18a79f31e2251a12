import { KetworkError, showValue } from "../../extension/index.js";
import { Store } from "./saved-result.js";

export interface Loop {
  readonly count: number;
  index: number;
}

/** What the streams of one `Results` share. */
export class Run {
  readonly stores = new Map<string, Store>();
  /** The loops that are running now, the outermost first. */
  readonly loops: Loop[] = [];
  /** In nanoseconds. */
  readonly clock: () => number;
  isFinished = false;

  constructor(clock: () => number) {
    this.clock = clock;
  }

  addStore(name: string, keepsAll: boolean): Store {
    if (typeof name !== "string" || name === "") {
      throw new KetworkError("INVALID_ARGUMENT", `A result needs a name, but got ${showValue(name)}.`);
    }
    if (this.stores.has(name)) throw new KetworkError("DUPLICATE_NAME", `A result is already saved as "${name}".`);
    const store = new Store(name, keepsAll);
    if (this.isFinished) store.finish();
    this.stores.set(name, store);
    return store;
  }
}

/** Where a stream comes from: its run, and the sources that feed it. */
export interface Origin {
  readonly run: Run;
  readonly feeds: readonly { readonly hasStarted: boolean }[];
}

/** An operator that came late would lack items without a word. */
export function requireUnstarted({ feeds }: Origin): void {
  if (!feeds.some(({ hasStarted }) => hasStarted)) return;
  const message =
    "This stream has had items, which a new operator would miss. Build the pipeline before the first push.";
  throw new KetworkError("INVALID_ARGUMENT", message);
}
