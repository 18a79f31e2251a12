import { KetworkError } from "ketwork";
import { definePlugin, z } from "ketwork/plugin";
import { type Connection, Transport, type TransportListener, transports } from "ketwork/realtime";
import { LocalConnection } from "./connection.js";

const options = z.object({
  channel: z.string().default("main").describe("The name under which the two ends meet."),
});

declare module "ketwork/realtime" {
  interface TransportOptions {
    "my-plugin": z.input<typeof options>;
  }
}

const listeners = new Map<string, (connection: Connection) => void>();

/** A transport makes connections. Ketwork adds the handshake, the packets' types, waiting and timeouts. */
class MyPlugin extends Transport {
  readonly #channel: string;

  constructor({ channel }: z.output<typeof options>) {
    super();
    this.#channel = channel;
  }

  async listen(onConnection: (connection: Connection) => void): Promise<TransportListener> {
    const channel = this.#channel;
    if (listeners.has(channel)) throw new KetworkError("BUSY", `The channel "${channel}" is taken. Choose another.`);
    listeners.set(channel, onConnection);
    return { address: { name: "my-plugin", channel }, close: () => listeners.delete(channel) };
  }

  async connect(): Promise<Connection> {
    const accept = listeners.get(this.#channel);
    if (!accept) throw new KetworkError("UNAVAILABLE", `Nobody listens on the channel "${this.#channel}".`);
    const [ours, theirs] = LocalConnection.pair();
    accept(theirs);
    return ours;
  }
}

export default definePlugin({
  name: "ketwork-plugin-my-plugin",
  apiVersion: 1,
  provides: [
    transports.provide("my-plugin", {
      summary: "Joins a controller and a server in one thread.",
      options,
      create: (settings) => new MyPlugin(settings),
    }),
  ],
});
