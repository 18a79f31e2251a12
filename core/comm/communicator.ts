import type { JobControl } from "../extension/index.js";
import { isWholeNumber } from "../math/integers.js";
import { type Call, type Caller, calls, type ReduceOptions, type RootOptions, type SplitOptions } from "./calls.js";
import { Channel } from "./channel.js";
import { Endpoint } from "./endpoint.js";
import { abortJob, closeAtExit, closeEndpoint } from "./exit.js";
import { type CommLink, LinkWire } from "./link.js";
import type { CommData } from "./region.js";
import type { Wire } from "./wire.js";

/** The part of a communicator that shared jobs need, and users do not see. */
export let channelOf: (comm: Communicator) => Channel;

export function communicatorOn(channel: Channel): Communicator {
  return new Communicator(channel as unknown as CommLink);
}

function openChannel(wire: Wire): Channel {
  const endpoint = new Endpoint(wire);
  if (wire.size > 1 || wire.needsPolling) closeAtExit(endpoint);
  return new Channel(endpoint);
}

/** For the built-in plugins, whose libraries use memory in place. */
export function communicatorOver(wire: Wire): Communicator {
  return communicatorOn(openChannel(wire));
}

/**
 * A group of processes that compute together. All its ranks must call the collective operations in the same order.
 * The operations on one communicator run in the order of the calls, the Async forms included.
 */
export class Communicator {
  /** From 0 to `size - 1`. */
  readonly rank: number;
  readonly size: number;
  /** This process among those of the whole job on this machine. `split` does not change these two. */
  readonly localRank: number;
  readonly localSize: number;
  readonly #channel: Channel;
  readonly #plain: Caller;
  readonly #async: Caller;

  static {
    channelOf = (comm) => comm.#channel;
  }

  constructor(link: CommLink) {
    const channel = link instanceof Channel ? link : openChannel(new LinkWire(link));
    this.rank = channel.rank;
    this.size = channel.size;
    this.localRank = channel.endpoint.wire.localRank;
    this.localSize = channel.endpoint.wire.localSize;
    this.#channel = channel;
    this.#plain = { channel, isAsync: false };
    this.#async = { channel, isAsync: true };
  }

  /** Returns once every rank has called it. */
  barrier(): void {
    this.#run(calls.barrier(this.#plain, undefined));
  }

  async barrierAsync(options?: JobControl): Promise<void> {
    return this.#runAsync(calls.barrier(this.#async, options));
  }

  /** Overwrites `data` with the root's. */
  broadcast(data: CommData, options?: RootOptions): void {
    this.#run(calls.broadcast(this.#plain, data, options));
  }

  async broadcastAsync(data: CommData, options?: RootOptions & JobControl): Promise<void> {
    return this.#runAsync(calls.broadcast(this.#async, data, options));
  }

  /** Combines the ranks' data element by element, in place. Every rank gets the same bits. */
  allReduce(data: CommData, options?: ReduceOptions): void {
    this.#run(calls.allReduce(this.#plain, data, options));
  }

  async allReduceAsync(data: CommData, options?: ReduceOptions & JobControl): Promise<void> {
    return this.#runAsync(calls.allReduce(this.#async, data, options));
  }

  /** As `allReduce`, but only the root's data changes. */
  reduce(data: CommData, options?: ReduceOptions & RootOptions): void {
    this.#run(calls.reduce(this.#plain, data, options));
  }

  async reduceAsync(data: CommData, options?: ReduceOptions & RootOptions & JobControl): Promise<void> {
    return this.#runAsync(calls.reduce(this.#async, data, options));
  }

  /** Fills `target` with each rank's `data` in turn. All have the same length. */
  allGather(data: CommData, target: CommData): void {
    this.#run(calls.allGather(this.#plain, data, target, undefined));
  }

  async allGatherAsync(data: CommData, target: CommData, options?: JobControl): Promise<void> {
    return this.#runAsync(calls.allGather(this.#async, data, target, options));
  }

  /** As `allGather`, but only the root needs a `target`. */
  gather(data: CommData, target?: CommData, options?: RootOptions): void {
    this.#run(calls.gather(this.#plain, data, target, options));
  }

  async gatherAsync(data: CommData, target?: CommData, options?: RootOptions & JobControl): Promise<void> {
    return this.#runAsync(calls.gather(this.#async, data, target, options));
  }

  /** A copy of the root's value, which is anything that `structuredClone` copies. */
  broadcastValue<Value>(value: Value | undefined, options?: RootOptions): Value {
    return this.#run(calls.broadcastValue(this.#plain, value, options));
  }

  async broadcastValueAsync<Value>(value: Value | undefined, options?: RootOptions & JobControl): Promise<Value> {
    return this.#runAsync(calls.broadcastValue(this.#async, value, options));
  }

  /** A copy of each rank's value, by rank. Their sizes may differ. */
  allGatherValues<Value>(value: Value): Value[] {
    return this.#run(calls.allGatherValues(this.#plain, value, undefined));
  }

  async allGatherValuesAsync<Value>(value: Value, options?: JobControl): Promise<Value[]> {
    return this.#runAsync(calls.allGatherValues(this.#async, value, options));
  }

  /** Swaps data with one rank, which makes the same call. Without `receive` it does so in place. */
  exchange(peer: number, send: CommData, receive: CommData = send): void {
    this.#run(calls.exchange(this.#plain, peer, send, receive, undefined));
  }

  async exchangeAsync(peer: number, send: CommData, receive: CommData = send, options?: JobControl): Promise<void> {
    return this.#runAsync(calls.exchange(this.#async, peer, send, receive, options));
  }

  /** It may wait until `to` calls `receive`, so two ranks that send to each other use `exchange`. */
  send(data: CommData, to: number): void {
    this.#run(calls.send(this.#plain, data, to, undefined));
  }

  async sendAsync(data: CommData, to: number, options?: JobControl): Promise<void> {
    return this.#runAsync(calls.send(this.#async, data, to, options));
  }

  receive(data: CommData, from: number): void {
    this.#run(calls.receive(this.#plain, data, from, undefined));
  }

  async receiveAsync(data: CommData, from: number, options?: JobControl): Promise<void> {
    return this.#runAsync(calls.receive(this.#async, data, from, options));
  }

  /** The communicator of the ranks that gave the same `color`. It holds nothing that has to be released. */
  split(color: number, options?: SplitOptions): Communicator {
    return communicatorOn(this.#run(calls.split(this.#plain, color, options)));
  }

  async splitAsync(color: number, options?: SplitOptions & JobControl): Promise<Communicator> {
    return communicatorOn(await this.#runAsync(calls.split(this.#async, color, options)));
  }

  /** Prints `message` to standard error, and ends every process of the job. */
  abort(message: string, exitCode = 1): never {
    const code = isWholeNumber(exitCode, 1, 255) ? exitCode : 1;
    const { endpoint } = this.#channel;
    abortJob(endpoint, String(message), code);
    process.exit(code);
  }

  /** Ends all communication, on the communicators split from the same one too. Exiting does it for you. */
  finalize(): void {
    closeEndpoint(this.#channel.endpoint);
  }

  #run<Result>({ waits }: Call<Result>): Result {
    return this.#channel.run(waits);
  }

  #runAsync<Result>({ waits, control }: Call<Result>): Promise<Result> {
    return this.#channel.runAsync(waits, control);
  }
}

/** This process alone. */
export function singleRank(): Communicator {
  return new Communicator({ rank: 0, size: 1, send() {}, receive: () => undefined });
}
