import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { lstatSync, mkdirSync, rmSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { z } from "zod";
import { KetworkError, messageOf } from "../../core/extension/index.js";
import { type Connection, Transport, type TransportListener } from "../../core/realtime/index.js";
import { SharedConnection } from "./shared-connection.js";
import { dial, serveSockets } from "./sockets.js";

/** Systems cut a longer path of a socket short, without a word. */
const MAX_SOCKET_PATH_BYTES = 103;

export const sharedMemoryOptions = z.object({
  channel: z
    .string()
    .regex(/^[\w-]{1,32}$/, "expected up to 32 letters, digits, - and _")
    .optional()
    .describe("The name under which the two ends meet. Without one, a server makes one up."),
  spinMs: z.number().min(0).default(0.2).describe("How long a wait polls before it sleeps."),
});

/** The two ends meet at a socket in a folder that only this user can enter. */
function meetingPlace(channel: string): string {
  const user = process.geteuid?.();
  const folder = join(tmpdir(), `ketwork-${user}`);
  const path = join(folder, `${channel}.sock`);
  const refuse = (problem: string) => new KetworkError("FILE_ERROR", `${problem}. Point TMPDIR at another folder.`);
  if (Buffer.byteLength(path) > MAX_SOCKET_PATH_BYTES) throw refuse(`The path ${path} is too long for a socket`);
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw refuse(`Cannot make the folder where links meet: ${messageOf(error)}`);
  }
  const status = lstatSync(folder);
  if (status.isDirectory() && status.uid === user && (status.mode & 0o077) === 0) return path;
  throw refuse(`${folder} must be a folder that is this user's alone`);
}

/** A server that was killed leaves its socket's file behind. */
async function removeIfAbandoned(path: string): Promise<void> {
  const probe = connect(path);
  try {
    await once(probe, "connect");
  } catch (error) {
    if (Object(error).code === "ECONNREFUSED") rmSync(path, { force: true });
  } finally {
    probe.destroy();
  }
}

export class SharedMemoryTransport extends Transport {
  readonly #channel?: string;
  readonly #spinMs: number;

  constructor({ channel, spinMs }: z.output<typeof sharedMemoryOptions>) {
    super();
    this.#channel = channel;
    this.#spinMs = spinMs;
  }

  async listen(onConnection: (connection: Connection) => void): Promise<TransportListener> {
    const channel = this.#channel ?? randomBytes(8).toString("hex");
    const path = meetingPlace(channel);
    if (this.#channel !== undefined) await removeIfAbandoned(path);
    try {
      const { close } = await serveSockets({ path }, "", (frames) =>
        onConnection(new SharedConnection(frames, this.#spinMs)),
      );
      return { address: { name: "shared-memory", channel }, close };
    } catch (cause) {
      const message = `Cannot listen on the channel "${channel}": ${messageOf(cause)}. Choose another.`;
      throw new KetworkError("UNAVAILABLE", message, { cause });
    }
  }

  async connect(signal: AbortSignal): Promise<Connection> {
    const channel = this.#channel;
    if (!channel) throw new KetworkError("INVALID_OPTION", 'Give the "channel" that the server listens on.');
    const frames = await dial({ path: meetingPlace(channel) }, `the channel "${channel}"`, "", signal);
    return new SharedConnection(frames, this.#spinMs);
  }
}
