import { z } from "zod";
import {
  checkOptions,
  getDefaultRuntime,
  type JobOptions,
  jobOptions,
  KetworkError,
  type Logger,
  messageOf,
  type Resolved,
} from "../../extension/index.js";
import { type Decoder, type DecoderChoice, type DecodingProblem, decoders } from "../../qec/index.js";
import type { Link } from "../link/link.js";
import { type Listener, listen } from "../link/listen.js";
import type { TransportAddress, TransportChoice } from "../link/transport.js";
import { decodingStreams, MessageReader, sendMessage } from "./protocol.js";
import { Shot } from "./shot.js";

export interface ServeDecoderOptions extends JobOptions {
  readonly decoder: DecoderChoice;
  /** "tcp", on a free port of the loopback address, unless given. */
  readonly transport?: TransportChoice;
  /** The server stops by itself once so many controllers have come and gone. */
  readonly connections?: number;
}

export interface DecodingTally {
  /** Controllers that passed `sync`. */
  readonly connections: number;
  readonly shots: number;
  readonly rounds: number;
  /** Links that ended in an error, or in the middle of a shot. Each is logged as a warning. */
  readonly failures: number;
}

const SYNC_TIMEOUT_MS = 10_000;
const MAX_LINKS = 256;

const schema = z.object({
  ...jobOptions,
  decoder: z.custom<DecoderChoice>((value) => value !== undefined, "expected a decoder's name, options or instance"),
  transport: z.custom<TransportChoice>().default("tcp"),
  connections: z.int().min(1).optional(),
});

function isOrderlyEnd(error: unknown): boolean {
  return error instanceof KetworkError && error.code === "DISCONNECTED" && error.cause === undefined;
}

/** Decodes for any number of controllers at once, each with its own shots. One that fails harms no other. */
export class DecodingServer implements AsyncDisposable {
  /** What a controller gives to `connectToDecoder`. */
  readonly address: TransportAddress;
  /** Resolves when the server has stopped, and freed its decoder. */
  readonly closed: Promise<void>;
  readonly #listener: Listener;
  readonly #decoder: Decoder;
  readonly #logger: Logger;
  readonly #maxConnections: number;
  readonly #links = new Map<Link, Promise<void>>();
  readonly #tally = { connections: 0, shots: 0, rounds: 0, failures: 0 };
  #isClosing = false;

  /** @internal */
  constructor(listener: Listener, decoder: Resolved<Decoder>, logger: Logger, maxConnections: number) {
    this.address = listener.address;
    this.#listener = listener;
    this.#decoder = decoder.instance;
    this.#logger = logger;
    this.#maxConnections = maxConnections;
    this.closed = this.#acceptAll().finally(decoder.release);
  }

  get tally(): DecodingTally {
    return { ...this.#tally };
  }

  /** Closes every link, and stops. */
  close(): Promise<void> {
    this.#isClosing = true;
    this.#listener.close();
    for (const link of this.#links.keys()) link.close();
    return this.closed;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #acceptAll(): Promise<void> {
    for await (const link of this.#listener) {
      if (this.#links.size === MAX_LINKS) this.#report(`The server already has ${MAX_LINKS}.`);
      if (this.#links.size === MAX_LINKS || this.#isClosing) link.close();
      else this.#links.set(link, this.#attend(link));
    }
    await Promise.all(this.#links.values());
  }

  async #attend(link: Link): Promise<void> {
    try {
      await this.#serve(link);
    } catch (error) {
      if (!this.#isClosing) this.#report(messageOf(error));
    }
    link.close();
    this.#links.delete(link);
  }

  #report(reason: string): void {
    this.#tally.failures++;
    this.#logger.warn(`A controller's link failed. ${reason}`);
  }

  async #serve(link: Link): Promise<void> {
    const decoder = this.#decoder;
    const events = new MessageReader(link.incoming(decodingStreams.events), decoder.syndromeSize);
    const corrections = link.outgoing(decodingStreams.corrections);
    const sizes = link.outgoing(decodingStreams.sizes);
    await link.sync({ timeoutMs: SYNC_TIMEOUT_MS });
    if (this.#tally.connections === this.#maxConnections) return;
    if (++this.#tally.connections === this.#maxConnections) this.#listener.close();
    await sizes.send({ detectors: [decoder.syndromeSize], observables: [decoder.observables.rows] });

    let shot: Shot | undefined;
    try {
      for (;;) {
        const { bits } = await events.next();
        shot ??= new Shot(decoder);
        const reply = await shot.add(bits);
        this.#tally.rounds++;
        if (reply.done) this.#tally.shots++;
        await sendMessage(corrections, reply);
        if (reply.done) shot = undefined;
      }
    } catch (error) {
      if (shot || !isOrderlyEnd(error)) throw error;
    }
  }
}

/** Starts a server that answers each round of detection events with the observables that have flipped so far. */
export async function serveDecoder(problem: DecodingProblem, options: ServeDecoderOptions): Promise<DecodingServer> {
  const { decoder, transport, connections = Infinity, ...job } = checkOptions(schema, options, "serveDecoder");
  const { runtime = getDefaultRuntime(), signal } = job;
  const resolved = decoders.in(runtime).resolve(decoder, problem);
  try {
    const server = new DecodingServer(await listen(transport, job), resolved, runtime.logger, connections);
    const stop = (): void => void server.close();
    const forget = (): void => signal?.removeEventListener("abort", stop);
    signal?.addEventListener("abort", stop);
    server.closed.then(forget, forget);
    return server;
  } catch (error) {
    resolved.release();
    throw error;
  }
}
