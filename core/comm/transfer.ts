import { KetworkError } from "../extension/index.js";
import { type Channel, PeerFailure } from "./channel.js";
import { NativeBuffer } from "./native-buffer.js";
import { Region } from "./region.js";
import { NO_REST, restAfter, type Waits } from "./waiting.js";
import type { Message } from "./wire.js";

/** One direction of a transfer. `peer` is a rank of the channel. */
export interface Leg {
  readonly region: Region;
  readonly peer: number;
}

interface Flight {
  readonly message: Message;
  readonly peer: number;
  /** For a receive. */
  readonly expectedBytes?: number;
}

const MOST_UNANNOUNCED_BYTES = 2 ** 16;
const SPIN_MS = 0.2;
/** A large piece moves only while both ranks poll, so they spin for as long as a slow copy would take. */
const SPIN_BYTES_PER_MS = 500_000;
const NOTICES_AFTER_MS = 20;
/** What a rank sent before it left gets this long to arrive. */
const GRACE_MS = 200;

function sizesDiffer(channel: Channel, peer: number, sent: string, expected: string): KetworkError {
  return new KetworkError(
    "RANKS_DIFFER",
    `Rank ${peer} sent ${sent} where rank ${channel.rank} expected ${expected}. ` +
      "Every rank must make the same calls, in the same order, with data of matching sizes.",
  );
}

function hasLanded(channel: Channel, { message, peer, expectedBytes }: Flight, spins: boolean): boolean {
  const bytes = message.poll(spins);
  if (bytes === undefined) return false;
  if (expectedBytes === undefined || bytes === expectedBytes) return true;
  throw sizesDiffer(channel, peer, bytes > expectedBytes ? "more data" : "less data", "another size");
}

function departureAmong({ endpoint, members, tags }: Channel, flights: Iterable<Flight>): string | undefined {
  const reasons = Array.from(flights, ({ peer }) => endpoint.departureOf(members[peer], tags));
  return reasons.find((reason) => reason !== undefined);
}

/** Removes each flight as it lands. */
function* land(channel: Channel, flights: Set<Flight>, spinMs: number): Waits {
  const start = performance.now();
  let deadline = Number.POSITIVE_INFINITY;
  for (;;) {
    const now = performance.now();
    const spins = now - start < spinMs;
    for (const flight of flights) if (hasLanded(channel, flight, spins)) flights.delete(flight);
    if (flights.size === 0) return;
    const departure = now - start > NOTICES_AFTER_MS ? departureAmong(channel, flights) : undefined;
    if (departure !== undefined && now > deadline) throw new PeerFailure(departure);
    deadline = departure === undefined ? Number.POSITIVE_INFINITY : Math.min(deadline, performance.now() + GRACE_MS);
    yield restAfter(now - start, spinMs);
  }
}

/** The memory that the wire may use in place. While other JavaScript runs, an array could be taken from under it. */
function directView(channel: Channel, region: Region): Uint8Array | NativeBuffer | undefined {
  const { wire } = channel.endpoint;
  const view = region.view();
  const isSafe = view instanceof NativeBuffer ? wire.takes(view) : !(wire.needsPolling && channel.isRunningAsync);
  return isSafe ? view : undefined;
}

/** At most one message each way. */
function* movePiece(channel: Channel, out: Leg | undefined, into: Leg | undefined): Waits {
  const { endpoint, members, tags } = channel;
  const flights = new Set<Flight>();
  let stagedOut: Uint8Array | undefined;
  let stagedIn: Uint8Array | undefined;
  try {
    if (into) {
      const { region, peer } = into;
      let target = out?.region.overlaps(region) ? undefined : directView(channel, region);
      target ??= stagedIn = endpoint.borrow(region.byteLength);
      const message = endpoint.wire.receive(target, members[peer], tags[0]);
      flights.add({ message, peer, expectedBytes: region.byteLength });
    }
    if (out) {
      const { region, peer } = out;
      let source = directView(channel, region);
      source ??= stagedOut = region.read(endpoint.borrow(region.byteLength));
      flights.add({ message: endpoint.wire.send(source, members[peer], tags[0]), peer });
    }
    const bytes = Math.max(out?.region.byteLength ?? 0, into?.region.byteLength ?? 0);
    yield* land(channel, flights, SPIN_MS + bytes / SPIN_BYTES_PER_MS);
  } finally {
    endpoint.abandon(Array.from(flights, ({ message }) => message));
  }
  if (stagedIn) into?.region.write(stagedIn);
  endpoint.giveBack(stagedIn);
  endpoint.giveBack(stagedOut);
}

/**
 * Before a large transfer the sender tells its length and the receiver answers. So lengths that differ are caught
 * whatever their pieces, and both ranks know that the other has arrived before they spin.
 */
function* shakeHands(channel: Channel, out: Leg | undefined, into: Leg | undefined): Waits {
  const told = Float64Array.of(out?.region.byteLength ?? 0);
  const heard = new Float64Array(1);
  yield* movePiece(
    channel,
    out && { ...out, region: new Region(told) },
    into && { ...into, region: new Region(heard) },
  );
  if (into && heard[0] !== into.region.byteLength) {
    throw sizesDiffer(channel, into.peer, `${heard[0]} bytes`, `${into.region.byteLength}`);
  }
  const region = new Region(new Uint8Array());
  yield* movePiece(channel, into && { ...into, region }, out && { ...out, region });
}

function pieceOf(leg: Leg | undefined, start: number, pieceBytes: number): Leg | undefined {
  if (!leg || (start > 0 && start >= leg.region.byteLength)) return undefined;
  return { region: leg.region.part(start, start + pieceBytes), peer: leg.peer };
}

/** Sends `out` and receives `into` at once. They may be the very same memory. */
export function* transfer(channel: Channel, out: Leg | undefined, into?: Leg): Waits {
  const { pieceBytes } = channel.endpoint.wire;
  const ifLarge = (leg: Leg | undefined): Leg | undefined =>
    leg && leg.region.byteLength > Math.min(pieceBytes, MOST_UNANNOUNCED_BYTES) ? leg : undefined;
  if (!ifLarge(out) && !ifLarge(into)) return yield* movePiece(channel, out, into);

  yield* shakeHands(channel, ifLarge(out), ifLarge(into));
  const longest = Math.max(out?.region.byteLength ?? 0, into?.region.byteLength ?? 0);
  for (let start = 0; start < longest; start += pieceBytes) {
    yield* movePiece(channel, pieceOf(out, start, pieceBytes), pieceOf(into, start, pieceBytes));
    yield NO_REST;
  }
}
