import { KetworkError } from "../../extension/index.js";
import { checkWait, type WaitOptions, Watchers } from "../link/wait.js";
import { checkCount, type ResultItem, toItem } from "./items.js";

/** What a stream has saved under one name. It can be read at any time, also while the run goes on. */
export interface SavedResult<Value = ResultItem | undefined> {
  readonly name: string;
  /** How many items have reached it. */
  readonly count: number;
  /** A copy: from `save` the latest item, if there is one, and from `saveAll` a list of all from `start` on. */
  fetch(start?: number): Value;
  /** Resolves once `count` items have reached it. It rejects if the run finishes first. */
  waitForValues(count: number, options?: WaitOptions): Promise<void>;
}

export class Store implements SavedResult {
  readonly name: string;
  count = 0;
  readonly #keepsAll: boolean;
  readonly #items: ResultItem[] = [];
  #watchers?: Watchers;
  #isFinished = false;

  constructor(name: string, keepsAll: boolean) {
    this.name = name;
    this.#keepsAll = keepsAll;
  }

  add(item: ResultItem): void {
    this.#items[this.#keepsAll ? this.count : 0] = item;
    this.count++;
    this.#watchers?.notify();
  }

  finish(): void {
    this.#isFinished = true;
    this.#watchers?.notify();
  }

  fetch(start?: number): ResultItem | undefined {
    if (start !== undefined && !this.#keepsAll) {
      throw new KetworkError("INVALID_ARGUMENT", `"${this.name}" keeps only its latest item. Use saveAll to keep all.`);
    }
    const first = checkCount(start ?? 0, 0, Number.MAX_SAFE_INTEGER, "fetch");
    const copies = this.#items.slice(first).map((item) => toItem(item, "An item"));
    return this.#keepsAll ? copies : copies[0];
  }

  async waitForValues(count: number, options?: WaitOptions): Promise<void> {
    const checked = checkWait(options, "waitForValues");
    checkCount(count, 0, Number.MAX_SAFE_INTEGER, "waitForValues");
    this.#watchers ??= new Watchers();
    const outcome = await this.#watchers.until(() => {
      checked.onProgress?.(this.count >= count ? 1 : this.count / count);
      if (this.count >= count) return "ready";
      return this.#isFinished ? "ended" : undefined;
    }, checked);
    if (outcome === "ready") return;
    const progress = `"${this.name}" has ${this.count} of ${count} items`;
    if (outcome === "ended") throw new KetworkError("INVALID_ARGUMENT", `${progress}, and the run has finished.`);
    throw new KetworkError("TIMEOUT", `${progress}, and time is up. Wait again, or raise timeoutMs.`);
  }
}
