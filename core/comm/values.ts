import { KetworkError, messageOf } from "../extension/index.js";
import { isWholeNumber } from "../math/integers.js";
import type { Channel } from "./channel.js";
import { allGather, broadcast, shareParts } from "./collectives.js";
import { Region } from "./region.js";
import type { Waits } from "./waiting.js";

/** What one typed array holds in Node 20. */
const MOST_BYTES = 2 ** 32 - 1;

// Loaded on first use, to keep the package's import quick.
const v8 = () => process.getBuiltinModule("node:v8");

export function serialize(value: unknown): Uint8Array {
  try {
    return v8().serialize(value);
  } catch (cause) {
    const message = `Only what structuredClone can copy can be sent as a value. ${messageOf(cause)}`;
    throw new KetworkError("INVALID_ARGUMENT", message, { cause });
  }
}

/** Only the root has `bytes`. */
export function* broadcastValue<Value>(channel: Channel, bytes: Uint8Array | undefined, root: number): Waits<Value> {
  const length = Float64Array.of(bytes?.length ?? 0);
  yield* broadcast(channel, new Region(length), root);
  const whole = bytes ?? allocate(length[0]);
  yield* broadcast(channel, new Region(whole), root);
  return v8().deserialize(whole);
}

export function* allGatherValues<Value>(channel: Channel, bytes: Uint8Array): Waits<Value[]> {
  const lengths = new Float64Array(channel.size);
  yield* allGather(channel, new Region(Float64Array.of(bytes.length)), new Region(lengths));
  const bounds = [0];
  for (const length of lengths) bounds.push(bounds[bounds.length - 1] + length);
  const whole = allocate(bounds[channel.size]);
  whole.set(bytes, bounds[channel.rank]);
  yield* shareParts(channel, new Region(whole), bounds);
  return Array.from(lengths, (_, rank) => v8().deserialize(whole.subarray(bounds[rank], bounds[rank + 1])));
}

function allocate(length: number): Uint8Array {
  if (isWholeNumber(length, 0, MOST_BYTES)) return new Uint8Array(length);
  throw new KetworkError("LIMIT_EXCEEDED", `Values hold under 4 GiB in all, but came to ${length} bytes. Send arrays.`);
}
