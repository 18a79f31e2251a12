import { KetworkError } from "../../extension/index.js";
import type { Inbox } from "../link/inbox.js";
import type { Outbox } from "../link/outbox.js";
import { definePacket } from "../link/packet.js";
import { defineStream } from "../link/stream.js";
import type { WaitOptions } from "../link/wait.js";

/** With the rest of the packet and a ring's stamp, this many fill one cache line. */
const BITS_PER_PACKET = 384;

/** A message is a list of bits, in as many packets as it needs. Its last packet has the flags that count. */
const fields = {
  count: ["int", 1],
  /** Whether it is the last packet; and in a reply, whether the shot is done and whether it converged. */
  flags: ["bool", 3],
  bits: ["bool", BITS_PER_PACKET],
} as const;

const bitsPacket = definePacket("ketwork.decoding.bits.v1", fields);
const sizesPacket = definePacket("ketwork.decoding.sizes.v1", { detectors: ["int", 1], observables: ["int", 1] });

/** The packets do not depend on the model, so a controller needs only to know its own detectors. */
export const decodingStreams = {
  events: defineStream({ id: 1, packet: bitsPacket, direction: "to-server", capacity: 256 }),
  corrections: defineStream({ id: 2, packet: bitsPacket, direction: "to-controller", capacity: 256 }),
  sizes: defineStream({ id: 3, packet: sizesPacket, direction: "to-controller", capacity: 1 }),
};

export type BitsInbox = Inbox<typeof fields>;
export type BitsOutbox = Outbox<typeof fields>;

export interface Message {
  readonly bits: Uint8Array;
  readonly done: boolean;
  readonly converged: boolean;
}

/** Every send copies it at once, so one serves all. */
const draft = bitsPacket.create();

/** All its packets are queued before this returns, so messages never mix. */
export function sendMessage(outbox: BitsOutbox, { bits, done, converged }: Message): Promise<unknown> {
  const sends: Promise<void>[] = [];
  for (let start = 0; start === 0 || start < bits.length; start += BITS_PER_PACKET) {
    const piece = bits.subarray(start, start + BITS_PER_PACKET);
    draft.count[0] = piece.length;
    draft.flags.set([Number(start + piece.length === bits.length), Number(done), Number(converged)]);
    draft.bits.fill(0).set(piece);
    sends.push(outbox.send(draft));
  }
  return sends.length === 1 ? sends[0] : Promise.all(sends);
}

/** Reads a stream's messages. */
export class MessageReader {
  readonly #inbox: BitsInbox;
  readonly #packet = bitsPacket.create();
  readonly #bits: Uint8Array;

  constructor(inbox: BitsInbox, maxBits: number) {
    this.#inbox = inbox;
    this.#bits = new Uint8Array(maxBits);
  }

  async next(options?: WaitOptions): Promise<Message> {
    for (let length = 0; ; ) {
      await this.#inbox.waitForPackets(1, options);
      const { count, flags, bits } = this.#inbox.get(0, this.#packet);
      const isLast = flags[0] === 1;
      const least = isLast ? 0 : BITS_PER_PACKET;
      if (count[0] < least || count[0] > Math.min(BITS_PER_PACKET, this.#bits.length - length)) {
        const message = `The other end sent a piece of ${count[0]} bits, which does not fit a message of this model.`;
        throw new KetworkError("PROTOCOL_ERROR", message);
      }
      this.#bits.set(bits.subarray(0, count[0]), length);
      length += count[0];
      if (isLast) return { bits: this.#bits.slice(0, length), done: flags[1] === 1, converged: flags[2] === 1 };
    }
  }
}
