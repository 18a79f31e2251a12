import { definePacket, defineStream } from "ketwork/realtime";

export const packet = definePacket("Round", { number: ["int", 1], events: ["bool", 8] });
export const pings = defineStream({ id: 1, packet, direction: "to-controller" });
export const pongs = defineStream({ id: 2, packet, direction: "to-server" });

/** As many bytes as such a packet takes over TCP. */
export const FRAME_BYTES = 20;

export type Role = "echo" | "echo-blocking" | "flood" | "flood-blocking" | "bare-echo";
