import type { Channel } from "./channel.js";
import { Region } from "./region.js";
import { transfer } from "./transfer.js";
import type { Waits } from "./waiting.js";

/** Up to here, sending to each rank in turn takes no more rounds than going up a tree and down again. */
const FEW_RANKS = 4;
const MOST_BYTES_BY_TREE = 2 ** 16;

/** In round k each rank hears from the one 2^k before it, and so in the end from all. */
export function* barrier(channel: Channel): Waits {
  const { rank, size } = channel;
  const region = new Region(new Uint8Array());
  for (let distance = 1; distance < size; distance *= 2) {
    const out = { region, peer: (rank + distance) % size };
    yield* transfer(channel, out, { region, peer: (rank - distance + size) % size });
  }
}

/** The number of ranks that have the data doubles in each round. */
export function* broadcast(channel: Channel, region: Region, root: number): Waits {
  const { rank, size } = channel;
  const place = (rank - root + size) % size;
  for (let holders = 1; holders < size; holders *= 2) {
    if (place < holders) {
      if (place + holders < size) yield* transfer(channel, { region, peer: (rank + holders) % size });
    } else if (place < 2 * holders) {
      yield* transfer(channel, undefined, { region, peer: (rank - holders + size) % size });
    }
  }
}

/** Rank r has bytes `bounds[r]` to `bounds[r + 1]` of `whole`, and in the end every rank has all. */
export function* shareParts(channel: Channel, whole: Region, bounds: readonly number[]): Waits {
  const { rank, size } = channel;
  const partsOf = (first: number, count: number): Region =>
    whole.part(bounds[first], bounds[Math.min(first + count, size)]);

  if (size <= FEW_RANKS || whole.byteLength > MOST_BYTES_BY_TREE) {
    for (let distance = 1; distance < size; distance++) {
      const from = (rank - distance + size) % size;
      const out = { region: partsOf(rank, 1), peer: (rank + distance) % size };
      yield* transfer(channel, out, { region: partsOf(from, 1), peer: from });
    }
    return;
  }
  for (let held = 1; held < size && rank % held === 0; held *= 2) {
    if (rank % (2 * held) === held) {
      yield* transfer(channel, { region: partsOf(rank, held), peer: rank - held });
    } else if (rank + held < size) {
      yield* transfer(channel, undefined, { region: partsOf(rank + held, held), peer: rank + held });
    }
  }
  yield* broadcast(channel, whole, 0);
}

export function* allGather(channel: Channel, own: Region, whole: Region): Waits {
  const { rank, size, endpoint } = channel;
  const bounds = Array.from({ length: size + 1 }, (_, index) => index * own.byteLength);
  own.copyTo(whole.part(bounds[rank], bounds[rank + 1]), endpoint.wire.pieceBytes);
  yield* shareParts(channel, whole, bounds);
}

/** Only the root has a `whole`. */
export function* gather(channel: Channel, own: Region, whole: Region | undefined, root: number): Waits {
  if (!whole) return yield* transfer(channel, { region: own, peer: root });
  for (let peer = 0; peer < channel.size; peer++) {
    const region = whole.part(peer * own.byteLength, (peer + 1) * own.byteLength);
    if (peer === root) own.copyTo(region, channel.endpoint.wire.pieceBytes);
    else yield* transfer(channel, undefined, { region, peer });
  }
}

export function* exchange(channel: Channel, peer: number, out: Region, into: Region): Waits {
  if (peer === channel.rank) out.copyTo(into, channel.endpoint.wire.pieceBytes);
  else yield* transfer(channel, { region: out, peer }, { region: into, peer });
}

/** Ranks of one color form a channel, in order of key and then of rank. */
export function* split(channel: Channel, color: number, key: number): Waits<Channel> {
  const table = new Float64Array(2 * channel.size);
  yield* allGather(channel, new Region(Float64Array.of(color, key)), new Region(table));
  const ranks = [...channel.members.keys()]
    .filter((rank) => table[2 * rank] === color)
    .sort((a, b) => table[2 * a + 1] - table[2 * b + 1]);
  return channel.child(ranks.map((rank) => channel.members[rank]));
}
