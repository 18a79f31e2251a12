import type { Program } from "../network/compile.js";

/** About 32 MiB, counted in numbers of code and characters of keys. */
const CAPACITY = 2 ** 22;
/** What an entry costs besides. */
const OVERHEAD = 128;

/**
 * Programs by the shape of their network, the least lately used leaving first. They hold no data, so none goes stale.
 */
export class ProgramCache {
  readonly #programs = new Map<string, Program>();
  #size = 0;

  get(key: string): Program | undefined {
    const program = this.#programs.get(key);
    if (program) this.set(key, program);
    return program;
  }

  set(key: string, program: Program): void {
    this.#delete(key);
    this.#programs.set(key, program);
    this.#size += key.length + program.code.length + OVERHEAD;
    for (const oldest of this.#programs.keys()) {
      if (this.#size <= CAPACITY) break;
      this.#delete(oldest);
    }
  }

  #delete(key: string): void {
    const program = this.#programs.get(key);
    if (program) this.#size -= key.length + program.code.length + OVERHEAD;
    this.#programs.delete(key);
  }
}
