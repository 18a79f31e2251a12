import type { PauliWords } from "../../core/operators/index.js";
import type { Engine, ObservableHandle } from "./engine.js";

const MOST_KEPT = 64;
const MOST_FACTORS_KEPT = 2 ** 22;

/**
 * The operators that an engine has compiled lately. Older ones are freed here and not by the garbage collector, whose
 * finalizers never run during a synchronous loop.
 */
class ObservableCache {
  readonly #engine: Engine;
  /** The oldest first. */
  readonly #handles = new Map<PauliWords, ObservableHandle>();
  #numFactors = 0;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  get(words: PauliWords): ObservableHandle {
    const known = this.#handles.get(words);
    if (known) return known;
    const handle = this.#engine.createObservable(words);
    this.#numFactors += words.qubits.length;
    this.#makeRoom();
    this.#handles.set(words, handle);
    return handle;
  }

  #makeRoom(): void {
    for (const [words, handle] of this.#handles) {
      if (this.#handles.size < MOST_KEPT && this.#numFactors <= MOST_FACTORS_KEPT) return;
      this.#handles.delete(words);
      this.#numFactors -= words.qubits.length;
      this.#engine.disposeObservable(handle);
    }
  }
}

const caches = new WeakMap<Engine, ObservableCache>();

/** The handle is valid until the next call. A job that has started with it keeps it alive. */
export function observableFor(engine: Engine, words: PauliWords): ObservableHandle {
  const cache = caches.get(engine) ?? new ObservableCache(engine);
  caches.set(engine, cache);
  return cache.get(words);
}
