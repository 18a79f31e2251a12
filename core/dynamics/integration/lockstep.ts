import type { Job } from "../../extension/index.js";
import type { DynamicsEngine, Workspace } from "../engine.js";

/** In nanoseconds. Longer work leaves the main thread; for shorter work that would cost more than it frees. */
export const LONGEST_INLINE_RUN = 1e7;
/** How much work passes between looks at the clock and the signal. */
const CHECKPOINT_INTERVAL = 1e5;

interface Waiter {
  readonly workspace: Workspace;
  resolve(results: Float64Array): void;
  reject(reason: unknown): void;
}

/**
 * Runs the members of a batch side by side. Each is an asynchronous function with its own workspace and its own steps.
 * Once all of them wait for results, their queues go to the engine together, which spreads them over its threads.
 */
export class Lockstep {
  readonly #engine: DynamicsEngine;
  readonly #job: Job;
  #waiting: Waiter[] = [];
  #live = 0;
  #uncheckedCost = 0;
  #failure?: { readonly thrown: unknown };

  constructor(engine: DynamicsEngine, job: Job) {
    this.#engine = engine;
    this.#job = job;
  }

  /**
   * Does tasks 0 to `count` - 1, `width` at a time. Tasks in the same lane never overlap. The first failure stops all
   * of them, and is thrown once they have stopped.
   */
  async run(count: number, width: number, task: (index: number, lane: number) => Promise<void>): Promise<void> {
    let next = 0;
    const runLane = async (lane: number): Promise<void> => {
      try {
        while (next < count && !this.#failure) await task(next++, lane);
      } catch (thrown) {
        this.#failure ??= { thrown };
      }
      this.#live--;
      this.#runIfAllWait();
    };
    this.#live = Math.min(count, width);
    await Promise.all(Array.from({ length: this.#live }, (_, lane) => runLane(lane)));
    if (this.#failure) throw this.#failure.thrown;
  }

  /** For work that is not a batch. */
  alone<Result>(task: () => Promise<Result>): Promise<Result> {
    this.#live = 1;
    return task();
  }

  /** Runs the workspace's queue, and gives its results: at once if the work is short and has no company. */
  flush(workspace: Workspace): Float64Array | Promise<Float64Array> {
    this.#uncheckedCost += workspace.queuedCost;
    if (this.#live === 1 && this.#uncheckedCost < CHECKPOINT_INTERVAL) return workspace.run();
    return new Promise((resolve, reject) => {
      this.#waiting.push({ workspace, resolve, reject });
      this.#runIfAllWait();
    });
  }

  #runIfAllWait(): void {
    const waiting = this.#waiting;
    if (waiting.length === 0 || waiting.length < this.#live) return;
    this.#waiting = [];
    this.#runTogether(waiting.map(({ workspace }) => workspace)).then(
      () => {
        for (const { workspace, resolve } of waiting) resolve(workspace.results);
      },
      (thrown) => {
        for (const { reject } of waiting) reject(thrown);
      },
    );
  }

  async #runTogether(workspaces: readonly Workspace[]): Promise<void> {
    if (this.#failure) throw this.#failure.thrown;
    this.#uncheckedCost = 0;
    await this.#job.checkpoint();
    const cost = workspaces.reduce((sum, workspace) => sum + workspace.queuedCost, 0);
    if (cost > LONGEST_INLINE_RUN) await this.#engine.runAsync(workspaces, { signal: this.#job.signal });
    else this.#engine.run(workspaces);
  }
}
