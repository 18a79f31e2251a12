import type { Job } from "../extension/index.js";

const REPORTS = 200;

/** How many members to keep in memory at once: enough to fill the threads, unless each does that alone. */
export function batchWidth(elements: number): number {
  return Math.max(1, Math.min(64, Math.floor(2 ** 18 / elements)));
}

/** The progress of several runs over the same times. */
export class SharedProgress {
  readonly #job: Job;
  readonly #start: number;
  readonly #total: number;
  #done = 0;
  #reported = 0;

  constructor(job: Job, members: number, schedule: Float64Array) {
    this.#job = job;
    this.#start = schedule[0];
    this.#total = members * (schedule[schedule.length - 1] - schedule[0]);
  }

  /** To call with each time that one run reaches. It returns false, as `Propagator.advance` wants to go on. */
  forMember(): (time: number) => boolean {
    const reached = Float64Array.of(this.#start);
    return (time) => {
      this.#done += time - reached[0];
      reached[0] = time;
      if (this.#done - this.#reported > this.#total / REPORTS) {
        this.#reported = this.#done;
        this.#job.onProgress(this.#done / this.#total);
      }
      return false;
    };
  }
}
