import { MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { type CommLink, Communicator, commPlugins } from "ketwork/comm";
import { definePlugin, z } from "ketwork/plugin";

const options = z.object({
  rank: z.int().min(0).describe("This thread's number."),
  ports: z.array(z.instanceof(MessagePort)).describe("A port to each of the other ranks, in their order."),
});

declare module "ketwork/comm" {
  interface CommOptions {
    "my-plugin": z.input<typeof options>;
  }
}

/** A link only carries messages from one rank to another, in order. `Communicator` builds all the rest on that. */
function createLink({ rank, ports }: z.output<typeof options>): CommLink {
  const portTo = (peer: number): MessagePort => ports[peer < rank ? peer : peer - 1];
  return {
    rank,
    size: ports.length + 1,
    send: (message, to) => portTo(to).postMessage(message),
    receive: (from) => receiveMessageOnPort(portTo(from))?.message,
  };
}

export default definePlugin({
  name: "ketwork-plugin-my-plugin",
  apiVersion: 1,
  provides: [
    commPlugins.provide("my-plugin", {
      summary: "Makes worker threads the ranks of a job.",
      options,
      create: (settings) => new Communicator(createLink(settings)),
    }),
  ],
});
