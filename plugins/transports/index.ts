import type { z } from "zod";
import { definePlugin } from "../../core/extension/index.js";
import { transports } from "../../core/realtime/index.js";
import { addonAvailability } from "../../native/addon.js";
import { SharedMemoryTransport, sharedMemoryOptions } from "./shared-memory.js";
import { TcpTransport, tcpOptions } from "./tcp.js";

export type SharedMemoryOptions = z.input<typeof sharedMemoryOptions>;
export type TcpOptions = z.input<typeof tcpOptions>;

declare module "../../core/realtime/link/transport.js" {
  interface TransportOptions {
    "shared-memory": SharedMemoryOptions;
    tcp: TcpOptions;
  }
}

export default definePlugin({
  name: "ketwork/transports",
  apiVersion: 1,
  provides: [
    transports.provide("shared-memory", {
      summary: "Lock-free rings between threads or processes of one user on one machine.",
      options: sharedMemoryOptions,
      available: addonAvailability,
      create: (options) => new SharedMemoryTransport(options),
    }),
    transports.provide("tcp", {
      summary: "Frames over TCP: on loopback, or elsewhere with a shared secret.",
      options: tcpOptions,
      create: (options) => new TcpTransport(options),
    }),
  ],
});
