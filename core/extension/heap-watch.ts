import { KetworkError } from "./errors.js";

/** Asking V8 takes about a microsecond, and this many small objects take a few megabytes. */
const OBJECTS_PER_LOOK = 2 ** 14;

/** Shares of the heap. V8 gives up after a few collections that each leave over 0.8 of it in use. */
const SUSPECT_SHARE = 0.8;
const MOST_LIVE_SHARE = 0.75;

/** The part of V8's limit that is for young objects, which nothing can keep. */
const YOUNG_BYTES = 48 * 2 ** 20;

// These modules are asked for late, so that importing the package does not load them.
const v8 = () => process.getBuiltinModule("node:v8");

function shareInUse(): number {
  const { used_heap_size: used, heap_size_limit: limit } = v8().getHeapStatistics();
  return used / Math.max(limit - YOUNG_BYTES, limit / 2);
}

/** The only way to tell garbage from what is in use. The flag gives `gc` to new contexts, and changes nothing else. */
export function collectGarbage(): void {
  v8().setFlagsFromString("--expose-gc");
  process.getBuiltinModule("node:vm").runInNewContext("gc()");
}

/** Refuses work that is about to fill the JavaScript heap, where V8 would end the process. */
export class HeapWatch {
  readonly #what: string;
  #untilLook = OBJECTS_PER_LOOK;

  /** `what` begins the message: "The circuit". */
  constructor(what: string) {
    this.#what = what;
  }

  /** Called with about the number of objects that the work has just made. */
  count(objects = 1): void {
    this.#untilLook -= objects;
    if (this.#untilLook <= 0) this.#look();
  }

  #look(): void {
    this.#untilLook = OBJECTS_PER_LOOK;
    if (shareInUse() < SUSPECT_SHARE) return;
    collectGarbage();
    if (shareInUse() < MOST_LIVE_SHARE) return;
    const cure = "Make it smaller, or raise Node's --max-old-space-size.";
    throw new KetworkError("OUT_OF_MEMORY", `${this.#what} does not fit in what is left of Node's heap. ${cure}`);
  }
}
