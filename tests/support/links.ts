import { connect, definePacket, defineStream, listen } from "ketwork/realtime";
import { onTestFinished } from "vitest";

export const TRANSPORTS = ["shared-memory", "tcp"];

export const count = definePacket("Count", { value: ["int", 1] });
export const up = defineStream({ id: 1, packet: count, direction: "to-server", capacity: 4 });
export const down = defineStream({ id: 2, packet: count, direction: "to-controller", capacity: 4 });

/** Closes it when the test ends. */
export function closing(closable) {
  onTestFinished(() => closable.close());
  return closable;
}

/** Both ends of a new link, in this thread. `sync` syncs both. */
export async function linkPair(transport = "tcp") {
  const listener = closing(await listen(transport));
  const controller = closing(await connect(listener.address));
  const server = closing(await listener.accept());
  return { listener, controller, server, sync: () => Promise.all([controller.sync(), server.sync()]) };
}

/** The two ends of one stream to the server, ready to use. */
export async function openStream(transport, stream = up) {
  const pair = await linkPair(transport);
  const ends = { outbox: pair.controller.outgoing(stream), inbox: pair.server.incoming(stream) };
  await pair.sync();
  return { ...pair, ...ends };
}
