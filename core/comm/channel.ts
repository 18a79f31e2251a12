import { abortedError, type JobControl, KetworkError, messageOf } from "../extension/index.js";
import { range } from "../math/integers.js";
import { deriveSeed } from "../math/random.js";
import type { Endpoint } from "./endpoint.js";
import { NO_REST, rest, restAsync, type Waits } from "./waiting.js";

/** Tag 0 is for notices. */
const TAG_COUNT = 2 ** 31 - 1;
const LONGEST_TURN_MS = 2;

interface Operation<Result = unknown> {
  readonly waits: Waits<Result>;
  readonly isAsync: boolean;
  readonly control: JobControl;
  outcome?: { readonly value: Result } | { readonly error: unknown };
}

/** Another rank's failure, which is passed on in that rank's words. */
export class PeerFailure extends KetworkError {
  constructor(reason: string) {
    super("COMM_FAILED", reason);
  }
}

function ignore(): void {}

function finalizedError(): KetworkError {
  return new KetworkError("DISPOSED", "This communicator was finalized, and cannot be started again.");
}

/** A group of ranks with a tag of their own. Its operations run one at a time, in the order of the calls. */
export class Channel {
  readonly rank: number;
  readonly size: number;
  readonly #queue: Operation[] = [];
  #lastSettled = Promise.resolve();
  #children = 0;
  #failure?: { readonly error: unknown };

  constructor(
    readonly endpoint: Endpoint,
    /** Each member's rank on the wire. */
    readonly members: readonly number[] = range(endpoint.wire.size),
    /** Its own tag, and then those of the channels that it came from. */
    readonly tags: readonly number[] = [1],
  ) {
    this.rank = members.indexOf(endpoint.wire.rank);
    this.size = members.length;
  }

  /** Whether other JavaScript may run before the current operation ends. */
  get isRunningAsync(): boolean {
    return this.#queue[0].isAsync;
  }

  checkOpen(): void {
    if (this.endpoint.isClosed) throw finalizedError();
  }

  /** All members call it at the same point, and so agree on the new tag with no message. */
  child(members = this.members): Channel {
    const tag = 1 + (deriveSeed(this.tags[0], this.#children++) % TAG_COUNT);
    return new Channel(this.endpoint, members, [tag, ...this.tags]);
  }

  /** The ranks are out of step from now on, so every later operation fails, here and on the others. */
  leave(error: unknown): void {
    if (this.#failure || this.size === 1) return;
    this.#failure = { error };
    const own = `Rank ${this.endpoint.wire.rank} failed: ${messageOf(error)}`;
    this.endpoint.announce(this.members, this.tags[0], error instanceof PeerFailure ? error.message : own);
  }

  /** It first finishes any asynchronous operations that were called before it. */
  run<Result>(waits: Waits<Result>): Result {
    if (this.endpoint.wire.needsEventLoop && this.size > 1) {
      throw new KetworkError("UNSUPPORTED", "This comm plugin needs the event loop. Call the Async form.");
    }
    const operation: Operation<Result> = { waits, isAsync: false, control: {} };
    this.#queue.push(operation);
    while (!operation.outcome) rest(this.#advance());
    return unwrap(operation.outcome);
  }

  /** The promises settle in the order of the calls, so that what follows them runs in one order on all ranks. */
  runAsync<Result>(waits: Waits<Result>, control: JobControl): Promise<Result> {
    const operation: Operation<Result> = { waits, isAsync: true, control };
    this.#queue.push(operation);
    const result = this.#lastSettled.then(() => this.#finishAsync(operation));
    this.#lastSettled = result.then(ignore, ignore);
    return result;
  }

  async #finishAsync<Result>(operation: Operation<Result>): Promise<Result> {
    let lastTurn = performance.now();
    while (!operation.outcome) {
      const milliseconds = this.#advance();
      if (milliseconds === NO_REST && performance.now() - lastTurn < LONGEST_TURN_MS) continue;
      await restAsync(milliseconds);
      lastTurn = performance.now();
    }
    const value = unwrap(operation.outcome);
    operation.control.onProgress?.(1);
    return value;
  }

  /** Takes the oldest operation one step on, and returns how long to rest. */
  #advance(): number {
    const [operation] = this.#queue;
    try {
      const obstacle = this.#obstacle(operation.control.signal);
      const step = obstacle ? operation.waits.throw(obstacle.error) : operation.waits.next();
      if (!step.done) return step.value;
      operation.outcome = { value: step.value };
    } catch (error) {
      operation.outcome = { error };
      this.leave(error);
    }
    this.#queue.shift();
    return NO_REST;
  }

  #obstacle(signal: AbortSignal | undefined): { readonly error: unknown } | undefined {
    if (this.endpoint.isClosed) return { error: finalizedError() };
    if (this.#failure) {
      const { error: cause } = this.#failure;
      const message = `This communicator's ranks are out of step since an earlier failure. ${messageOf(cause)}`;
      return { error: new KetworkError("COMM_FAILED", message, { cause }) };
    }
    return signal?.aborted ? { error: abortedError(signal) } : undefined;
  }
}

function unwrap<Result>(outcome: NonNullable<Operation<Result>["outcome"]>): Result {
  if ("error" in outcome) throw outcome.error;
  return outcome.value;
}
