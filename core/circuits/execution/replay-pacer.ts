import type { Trace } from "../kernels/trace.js";

/**
 * A synchronous kernel cannot wait for a promise, so an Async job stops it at a new outcome and calls it again. Doing
 * that at every outcome would be quadratic. So once a call has spent some time repeating itself, it may spend as long
 * again on outcomes that are found at once: each call then gets further by a constant factor, and the event loop is
 * held up for no more than twice what the kernel's own code takes.
 */
export class ReplayPacer {
  #callStart = 0;
  #deadline?: number;
  /** The last outcome that was waited for. It took at least one pass over a state of that width. */
  #lastWait = { numQubits: -1, milliseconds: Infinity };

  startCall(): void {
    this.#callStart = performance.now();
    this.#deadline = undefined;
  }

  /** Whether there is time left in this call to simulate that many more operations. */
  hasTimeFor(numOperations: number, { numQubits }: Trace): boolean {
    const now = performance.now();
    this.#deadline ??= now + (now - this.#callStart);
    const { milliseconds, numQubits: measuredWidth } = this.#lastWait;
    return numQubits === measuredWidth && now + numOperations * milliseconds < this.#deadline;
  }

  async timeWait({ numQubits }: Trace, wait: () => Promise<void>): Promise<void> {
    const start = performance.now();
    await wait();
    this.#lastWait = { numQubits, milliseconds: performance.now() - start };
  }
}
