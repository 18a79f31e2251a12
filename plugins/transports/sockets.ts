import { createHmac, randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { connect, createServer, type ListenOptions, type NetConnectOpts, type Server, type Socket } from "node:net";
import { KetworkError, messageOf } from "../../core/extension/index.js";
import { FrameSocket } from "./frame-socket.js";
import { frameKinds, MAX_PAYLOAD_BYTES, protocolError } from "./frames.js";

const NONCE_BYTES = 32;
const PROOF_BYTES = 32;
/** Until it has proved itself, a peer can hold this much memory, for this long, along with this many others. */
const STRANGER_FRAME_BYTES = NONCE_BYTES + PROOF_BYTES;
const STRANGER_MS = 5000;
const MAX_STRANGERS = 256;
const READ_BYTES = 2 ** 16;

function proofOf(secret: string, role: "controller" | "server", challenge: Buffer, nonce: Buffer): Buffer {
  return createHmac("sha256", secret).update(role).update(challenge).update(nonce).digest();
}

function matches(given: Buffer, proof: Buffer): boolean {
  return given.length === proof.length && timingSafeEqual(given, proof);
}

/** Each end proves that it knows the secret, which never crosses the wire. The controller goes first. */
async function admit(frames: FrameSocket, secret: string): Promise<boolean> {
  const challenge = randomBytes(NONCE_BYTES);
  frames.limitFrames(STRANGER_FRAME_BYTES);
  frames.send(frameKinds.challenge, challenge);
  const response = await frames.expect(frameKinds.response);
  const nonce = response.subarray(0, NONCE_BYTES);
  if (!matches(response.subarray(NONCE_BYTES), proofOf(secret, "controller", challenge, nonce))) {
    frames.close(frameKinds.refusal);
    return false;
  }
  frames.limitFrames(MAX_PAYLOAD_BYTES);
  frames.send(frameKinds.welcome, proofOf(secret, "server", challenge, nonce));
  return true;
}

async function introduce(frames: FrameSocket, secret: string): Promise<void> {
  const challenge = await frames.expect(frameKinds.challenge);
  if (challenge.length !== NONCE_BYTES) throw protocolError("a challenge of the wrong size");
  const nonce = randomBytes(NONCE_BYTES);
  frames.send(frameKinds.response, Buffer.concat([nonce, proofOf(secret, "controller", challenge, nonce)]));
  if (matches(await frames.expect(frameKinds.welcome), proofOf(secret, "server", challenge, nonce))) return;
  throw new KetworkError("DISCONNECTED", "The server does not know the secret, so the link was dropped.");
}

export interface SocketServer {
  readonly server: Server;
  close(): void;
}

/** Listens, and hands over the sockets whose peers prove themselves. Nothing else that connects is ever seen. */
export async function serveSockets(
  place: ListenOptions,
  secret: string,
  onAdmitted: (frames: FrameSocket) => void,
): Promise<SocketServer> {
  const strangers = new Set<FrameSocket>();
  const dismiss = (frames: FrameSocket): void => frames.fail(protocolError("no proof in time"));
  const server = createServer({ noDelay: true }, async (socket) => {
    // The oldest goes, so that idle sockets cannot lock a real controller out.
    const [oldest] = strangers;
    if (strangers.size >= MAX_STRANGERS && strangers.delete(oldest)) dismiss(oldest);
    const frames = new FrameSocket(socket);
    const timer = setTimeout(dismiss, STRANGER_MS, frames);
    strangers.add(frames);
    const isAdmitted = await admit(frames, secret).catch(() => false);
    strangers.delete(frames);
    clearTimeout(timer);
    if (isAdmitted) onAdmitted(frames);
  });
  await once(server.listen(place), "listening");
  // Failing to accept one socket, for want of descriptors, is no reason to stop.
  server.on("error", () => {});
  const close = (): void => {
    server.close();
    strangers.forEach(dismiss);
  };
  return { server, close };
}

/** Reads with no allocation and no stream, so each `data` overwrites the last. Node offers this only to clients. */
function connectWithOneBuffer(place: NetConnectOpts): Socket {
  const buffer = Buffer.allocUnsafeSlow(READ_BYTES);
  const callback = (length: number): boolean => {
    socket.emit("data", buffer.subarray(0, length));
    return true;
  };
  const socket = connect({ ...place, onread: { buffer, callback } });
  return socket;
}

/** `title` names the place in messages. */
export async function dial(
  place: NetConnectOpts,
  title: string,
  secret: string,
  signal: AbortSignal,
): Promise<FrameSocket> {
  const socket = connectWithOneBuffer(place);
  try {
    await once(socket, "connect", { signal });
  } catch (cause) {
    socket.destroy();
    throw new KetworkError("UNAVAILABLE", `Nobody listens on ${title}: ${messageOf(cause)}.`, { cause });
  }
  const frames = new FrameSocket(socket);
  const drop = (): void => void socket.destroy();
  signal.addEventListener("abort", drop);
  try {
    await introduce(frames, secret);
    return frames;
  } catch (error) {
    drop();
    throw error;
  } finally {
    signal.removeEventListener("abort", drop);
  }
}

export async function exchangeText(frames: FrameSocket, text: string): Promise<string> {
  frames.send(frameKinds.declaration, Buffer.from(text));
  return (await frames.expect(frameKinds.declaration)).toString();
}

/** Neither end sends a packet before both have their buffers. */
export async function meetWhenReady(frames: FrameSocket): Promise<void> {
  frames.send(frameKinds.ready);
  await frames.expect(frameKinds.ready);
}
