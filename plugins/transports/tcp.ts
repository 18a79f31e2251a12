import { type AddressInfo, BlockList, isIP } from "node:net";
import { z } from "zod";
import { KetworkError, messageOf } from "../../core/extension/index.js";
import { type Connection, Transport, type TransportListener } from "../../core/realtime/index.js";
import { dial, serveSockets } from "./sockets.js";
import { TcpConnection } from "./tcp-connection.js";

/** With the pulse's own period on top, a peer that falls silent is reported within a second. */
const REMOTE_SILENCE_MS = 800;
const LEAST_SECRET_LENGTH = 16;

/** A name other than "localhost" could resolve to anything, so it never counts. */
function isLoopback(host: string): boolean {
  const loopback = new BlockList();
  loopback.addSubnet("127.0.0.0", 8);
  loopback.addAddress("::1", "ipv6");
  const family = isIP(host);
  return host === "localhost" || (family !== 0 && loopback.check(host, family === 4 ? "ipv4" : "ipv6"));
}

export const tcpOptions = z.object({
  host: z.string().min(1).default("127.0.0.1").describe("Where to listen or connect. Off loopback it needs a secret."),
  port: z.int().min(0).max(65_535).default(0).describe("With 0, a server takes a free port."),
  secret: z.string().optional().describe("At least 16 characters, which each end must prove that it knows."),
  silenceMs: z
    .number()
    .min(200)
    .optional()
    .describe("A peer that is silent for so long is dead. The default is 800 off loopback, and on it no limit."),
});

export class TcpTransport extends Transport {
  readonly #host: string;
  readonly #port: number;
  readonly #secret: string;
  readonly #silenceMs: number;

  constructor({ host, port, secret, silenceMs }: z.output<typeof tcpOptions>) {
    super();
    // These are not rules of the schema, whose messages would show the secret.
    if (secret !== undefined && secret.length < LEAST_SECRET_LENGTH) {
      throw new KetworkError("INVALID_OPTION", `The secret needs at least ${LEAST_SECRET_LENGTH} characters.`);
    }
    if (secret === undefined && !isLoopback(host)) {
      const message = `The host "${host}" is not a loopback address. Give both ends the same option "secret".`;
      throw new KetworkError("INVALID_OPTION", message);
    }
    this.#host = host === "localhost" ? "127.0.0.1" : host;
    this.#port = port;
    this.#secret = secret ?? "";
    // On one machine the system reports a death at once, so silence only means a busy peer.
    this.#silenceMs = silenceMs ?? (isLoopback(host) ? Infinity : REMOTE_SILENCE_MS);
  }

  async listen(onConnection: (connection: Connection) => void): Promise<TransportListener> {
    const host = this.#host;
    try {
      const { server, close } = await serveSockets({ host, port: this.#port }, this.#secret, (frames) =>
        onConnection(new TcpConnection(frames, this.#silenceMs)),
      );
      return { address: { name: "tcp", host, port: (server.address() as AddressInfo).port }, close };
    } catch (cause) {
      const message = `Cannot listen on ${this.#title}: ${messageOf(cause)}. Choose another, or port 0 for a free one.`;
      throw new KetworkError("UNAVAILABLE", message, { cause });
    }
  }

  async connect(signal: AbortSignal): Promise<Connection> {
    if (this.#port === 0) throw new KetworkError("INVALID_OPTION", 'Give the "port" that the server listens on.');
    const place = { host: this.#host, port: this.#port, noDelay: true };
    return new TcpConnection(await dial(place, this.#title, this.#secret, signal), this.#silenceMs);
  }

  get #title(): string {
    return `port ${this.#port} of ${this.#host}`;
  }
}
