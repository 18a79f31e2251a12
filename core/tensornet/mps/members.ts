import {
  type JobOptions,
  KetworkError,
  perform,
  runJob,
  runSteps,
  runStepsAsync,
  type Steps,
} from "../../extension/index.js";
import { checkIndex } from "./arguments.js";
import type { Chain, Work } from "./engine.js";

/** The same work for each chosen member of a batch. */
export interface Task<Part, Result> {
  readonly name: string;
  /** By default, all. */
  readonly member?: number;
  workOn(chain: Chain): Work<Part>;
  /** A task without this changes the state. */
  finish?(parts: Part[]): Result;
}

function* eachOf<Part>(chains: readonly Chain[], task: Task<Part, unknown>): Steps<Part[]> {
  const parts: Part[] = [];
  for (const [index, chain] of chains.entries()) {
    const progress = [index / chains.length, (index + 1) / chains.length] as const;
    parts.push(yield* perform({ ...task.workOn(chain), progress }));
  }
  return parts;
}

/** Makes one chain for each item, or none. */
export function chainsFor<Item>(items: readonly Item[], make: (item: Item) => Chain): Chain[] {
  const chains: Chain[] = [];
  try {
    for (const item of items) chains.push(make(item));
    return chains;
  } catch (error) {
    for (const chain of chains) chain.dispose();
    throw error;
  }
}

/** The chains of a batch, and a guard on their use. */
export class Members {
  #chains?: Chain[];
  #isBusy = false;

  constructor(chains: Chain[]) {
    this.#chains = chains;
  }

  all(): readonly Chain[] {
    if (this.#isBusy) throw new KetworkError("BUSY", "A job is working on this matrix product state; await it first.");
    return this.#live();
  }

  at(owner: string, member: number): Chain {
    return this.all()[this.indices(owner, member)[0]];
  }

  /** Just `member`, or without it all. */
  indices(owner: string, member: number | undefined): number[] {
    const chains = this.all();
    if (member === undefined) return [...chains.keys()];
    checkIndex(owner, "member", member, chains.length);
    return [member];
  }

  /** Swaps `chains` with the members at `indices`. */
  exchange(indices: readonly number[], chains: Chain[]): void {
    const own = this.#live();
    for (const [place, index] of indices.entries()) [own[index], chains[place]] = [chains[place], own[index]];
  }

  run<Part, Result>(task: Task<Part, Result>): Result {
    const chosen = this.indices(task.name, task.member).map((index) => this.#live()[index]);
    const parts = runSteps(eachOf(chosen, task));
    return task.finish?.(parts) as Result;
  }

  /** A change is made on copies, so that an aborted job leaves the state as it was. */
  async runAsync<Part, Result>(task: Task<Part, Result>, options: JobOptions): Promise<Result> {
    const indices = this.indices(task.name, task.member);
    const chosen = indices.map((index) => this.#live()[index]);
    const copies = task.finish ? [] : chainsFor(chosen, (chain) => chain.clone());
    this.#isBusy = true;
    try {
      const steps = eachOf(task.finish ? chosen : copies, task);
      const parts = await runJob(`${task.name}Async`, options, (job) => runStepsAsync(steps, job));
      if (!task.finish) this.exchange(indices, copies);
      return task.finish?.(parts) as Result;
    } finally {
      this.#isBusy = false;
      for (const chain of copies) chain.dispose();
    }
  }

  dispose(): void {
    for (const chain of this.#chains ?? []) chain.dispose();
    this.#chains = undefined;
  }

  #live(): Chain[] {
    if (this.#chains) return this.#chains;
    const message = "This matrix product state was disposed of. Read what you need before `dispose()`.";
    throw new KetworkError("DISPOSED", message);
  }
}
