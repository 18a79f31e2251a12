import { blamePlugin } from "./errors.js";

/** Calls `dispose()` or `[Symbol.dispose]()`, if the value has either. */
export function disposeOf(value: unknown): void {
  const owner: Partial<Disposable> & { dispose?: unknown } = Object(value);
  const dispose = owner.dispose ?? owner[Symbol.dispose];
  if (typeof dispose === "function") dispose.call(owner);
}

/** Steps to run once, the last added first. */
export class Teardown {
  readonly #steps = new Set<{ readonly run: () => void }>();

  /** Returns a function that withdraws the step. */
  add(run: () => void): () => void {
    const step = { run };
    this.#steps.add(step);
    return () => void this.#steps.delete(step);
  }

  /** A step that throws does not stop the others; the failure is thrown at the end. */
  run(): void {
    const failures: unknown[] = [];
    for (const step of [...this.#steps].reverse()) {
      if (!this.#steps.delete(step)) continue;
      try {
        step.run();
      } catch (error) {
        failures.push(error);
      }
    }
    if (failures.length === 0) return;
    const cause = failures.length === 1 ? failures[0] : new AggregateError(failures, failures.map(String).join("; "));
    throw blamePlugin("Teardown failed", cause);
  }
}
