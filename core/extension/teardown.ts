import { blamePlugin } from "./errors.js";

/** Calls `dispose()` or `[Symbol.dispose]()`, if the value has either. */
export function disposeOf(value: unknown): void {
  const owner: Partial<Disposable> & { dispose?: unknown } = Object(value);
  const dispose = owner.dispose ?? owner[Symbol.dispose];
  if (typeof dispose === "function") dispose.call(owner);
}

/** Steps to run once, the last added first. */
export class Teardown {
  readonly #steps: { readonly run: () => void }[] = [];

  /** Returns a function that withdraws the step. */
  add(run: () => void): () => void {
    const step = { run };
    this.#steps.push(step);
    return () => {
      const position = this.#steps.lastIndexOf(step);
      if (position >= 0) this.#steps.splice(position, 1);
    };
  }

  /** A step that throws does not stop the others; the failure is thrown at the end. */
  run(): void {
    const failures: unknown[] = [];
    for (let step = this.#steps.pop(); step; step = this.#steps.pop()) {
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
