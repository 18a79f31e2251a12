import { z } from "zod";
import { KetworkError } from "../../extension/index.js";
import { directionOption, labelOf, MAX_STREAM_ID, type Stream } from "./stream.js";

const VERSION = 1;
const MAX_TEXT_BYTES = 2 ** 20;
const MAX_DIFFERENCES_SHOWN = 20;

/** The peer's words go into messages, so they are short and have no control characters. */
const word = z.string().regex(/^\P{C}{1,64}$/u);
const streamSchema = z.object({
  id: z.int().optional(),
  name: word.optional(),
  direction: directionOption,
  capacity: z.int(),
  packet: z.object({ name: word, fields: z.array(z.tuple([word, word, z.int()])).max(256) }),
});
const declarationSchema = z.object({ version: z.literal(VERSION), streams: z.array(streamSchema).max(MAX_STREAM_ID) });

type Declared = z.output<typeof streamSchema>;

function declare({ id, name, direction, capacity, packet }: Stream): Declared {
  const fields = Object.entries(packet.fields).map(([field, [type, length]]): [string, string, number] => [
    field,
    type,
    length,
  ]);
  return { id, name, direction, capacity, packet: { name: packet.name, fields } };
}

/** What an end sends in `sync`. */
export function writeDeclaration(streams: readonly Stream[]): string {
  const text = JSON.stringify({ version: VERSION, streams: streams.map(declare) });
  if (Buffer.byteLength(text) <= MAX_TEXT_BYTES) return text;
  throw new KetworkError("LIMIT_EXCEEDED", "The link's streams take over 1 MiB to describe. Use fewer fields.");
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function readDeclaration(text: string): Declared[] {
  const json = parseJson(text);
  const parsed = declarationSchema.safeParse(json);
  if (parsed.success) return parsed.data.streams;
  const { version } = Object(json);
  const message =
    Number.isInteger(version) && version !== VERSION
      ? `The other end's handshake has version ${version}, and this one knows ${VERSION}. Update the older end.`
      : "The other end's handshake is malformed.";
  throw new KetworkError("PROTOCOL_ERROR", message);
}

function contrast(what: string, here: unknown, there: unknown): string[] {
  return here === there ? [] : [`${what} is ${here} here and ${there} there`];
}

function packetDifferences(here: Declared["packet"], there: Declared["packet"]): string[] {
  if (here.name !== there.name) return contrast("the packet", `"${here.name}"`, `"${there.name}"`);
  const [own, other] = [here, there].map(
    ({ fields }) => new Map(fields.map(([name, type, length]) => [name, `${type}[${length}]`])),
  );
  const differences = [...new Set([...own.keys(), ...other.keys()])].flatMap((name) =>
    contrast(
      `the field "${name}" of the packet "${here.name}"`,
      own.get(name) ?? "absent",
      other.get(name) ?? "absent",
    ),
  );
  if (differences.length > 0) return differences;
  const [ownOrder, otherOrder] = [here, there].map(({ fields }) => JSON.stringify(fields.map(([name]) => name)));
  return contrast(`the order of the fields of the packet "${here.name}"`, ownOrder, otherOrder);
}

function streamDifferences(here: Declared | undefined, there: Declared | undefined): string[] {
  if (!here || !there) return [`it is declared only ${here ? "here" : "there"}`];
  return [
    ...contrast("the direction", here.direction, there.direction),
    ...contrast("the capacity", here.capacity, there.capacity),
    ...packetDifferences(here.packet, there.packet),
  ];
}

/** Throws unless the peer's text declares the same streams, in any order. */
export function requireAgreement(streams: readonly Stream[], peerText: string): void {
  const [own, other] = [streams.map(declare), readDeclaration(peerText)].map(
    (list) => new Map(list.map((stream) => [labelOf(stream), stream])),
  );
  const differences = [...new Set([...own.keys(), ...other.keys()])].flatMap((label) =>
    streamDifferences(own.get(label), other.get(label)).map((difference) => `For ${label}, ${difference}.`),
  );
  if (differences.length === 0) return;
  const hidden = differences.splice(MAX_DIFFERENCES_SHOWN).length;
  const listing = differences.join(" ") + (hidden > 0 ? ` There are ${hidden} more.` : "");
  throw new KetworkError("STREAMS_DIFFER", `The two ends differ. ${listing} Share one declaration between them.`);
}

/** Streams with a name take the free ids from the top down, in the order of their labels, so both ends agree. */
export function assignIds(streams: readonly Stream[]): number[] {
  const taken = new Set(streams.map(({ id }) => id));
  const free = Array.from({ length: MAX_STREAM_ID }, (_, n) => MAX_STREAM_ID - n).filter((id) => !taken.has(id));
  const named = streams.flatMap((stream) => (stream.id === undefined ? labelOf(stream) : [])).sort();
  return streams.map((stream) => stream.id ?? free[named.indexOf(labelOf(stream))]);
}
