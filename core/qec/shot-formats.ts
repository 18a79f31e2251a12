import { z } from "zod";
import { KetworkError, showValue } from "../extension/errors.js";
import { checkOptions } from "../extension/options.js";
import { readPieces } from "../io/files.js";
import { decodeLines } from "../io/text.js";
import { ascii, ByteWriter, utf8 } from "./byte-writer.js";
import { PackedShots } from "./packed-shots.js";

export const shotFormats = ["01", "b8", "dets"] as const;
export type ShotFormat = (typeof shotFormats)[number];

/** What the bits of a shot are. Only `dets` shows it, by the letter before each number. */
export type ShotKind = "detectors" | "observables" | "measurements";

const letters = { detectors: "D", observables: "L", measurements: "M" } as const;
const SHOT = utf8("shot");

const layoutSchema = z.object({
  format: z.enum(shotFormats),
  kind: z.enum(["detectors", "observables", "measurements"]).default("detectors"),
});
const readSchema = layoutSchema.extend({ width: z.int().min(0) });

export interface ReadShotsOptions {
  readonly format: ShotFormat;
  /** Bits in a shot. */
  readonly width: number;
  /** "detectors" unless given. In a `dets` file that has detectors and observables, it picks between them. */
  readonly kind?: ShotKind;
}

function encode01({ count, width, stride, data }: PackedShots): Uint8Array {
  const text = new Uint8Array(count * (width + 1));
  for (let shot = 0, at = 0; shot < count; shot++) {
    for (let bit = 0; bit < width; bit++) {
      text[at++] = ascii.zero + ((data[shot * stride + (bit >> 3)] >> (bit & 7)) & 1);
    }
    text[at++] = ascii.newline;
  }
  return text;
}

function encodeDets({ count, stride, data }: PackedShots, letter: number): Uint8Array {
  const writer = new ByteWriter(count * 16);
  for (let shot = 0; shot < count; shot++) {
    writer.bytes(SHOT);
    for (let byte = 0; byte < stride; byte++) {
      for (let bits = data[shot * stride + byte]; bits !== 0; bits &= bits - 1) {
        writer.byte(ascii.space);
        writer.byte(letter);
        writer.integer(byte * 8 + 31 - Math.clz32(bits & -bits));
      }
    }
    writer.byte(ascii.newline);
  }
  return writer.finish();
}

/** A piece of a shot file; the pieces of successive batches make up the file. For `b8` it is the shots' own memory. */
export function encodeShots(shots: PackedShots, format: ShotFormat, kind?: ShotKind): Uint8Array {
  const layout = checkOptions(layoutSchema, { format, kind }, "encodeShots");
  if (!(shots instanceof PackedShots)) {
    throw new KetworkError("INVALID_ARGUMENT", `Expected PackedShots, but got ${showValue(shots)}.`);
  }
  if (format === "b8") return shots.data;
  return format === "01" ? encode01(shots) : encodeDets(shots, letters[layout.kind].charCodeAt(0));
}

type Pieces = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** The bits that fill up a shot's last byte are zeros, unless the file is of another width or format. */
function checkPadding({ count, width, stride, data }: PackedShots, shotsBefore: number): void {
  if (width % 8 === 0) return;
  for (let shot = 0; shot < count; shot++) {
    if (data[(shot + 1) * stride - 1] >> (width % 8) === 0) continue;
    const message = `Shot ${shotsBefore + shot} has a one past its ${width} bits. Check the format and the model.`;
    throw new KetworkError("PARSE_ERROR", message);
  }
}

async function* readB8(pieces: Pieces, width: number): AsyncGenerator<PackedShots> {
  const stride = Math.ceil(width / 8);
  let rest: Uint8Array = new Uint8Array(0);
  let total = 0;
  for await (const piece of pieces) {
    const bytes = rest.length === 0 ? piece : Buffer.concat([rest, piece]);
    const count = stride === 0 ? 0 : Math.floor(bytes.length / stride);
    const shots = new PackedShots(count, width, bytes.subarray(0, count * stride));
    rest = bytes.subarray(count * stride);
    checkPadding(shots, total);
    total += count;
    if (count > 0) yield shots;
    if (stride === 0) break;
  }
  if (rest.length === 0) return;
  const problem = `After ${total} shots of ${stride} bytes, ${rest.length} bytes are left over.`;
  throw new KetworkError("PARSE_ERROR", `${problem} The file is cut short, or is not b8 with ${width} bits a shot.`);
}

/** Each of these fills a row from a line, or returns what is wrong with the line. */
function parse01(line: string, row: Uint8Array, width: number): string | undefined {
  if (line.length === width) {
    let bit = 0;
    for (; bit < width && (line.charCodeAt(bit) | 1) === ascii.one; bit++) {
      row[bit >> 3] |= (line.charCodeAt(bit) & 1) << (bit & 7);
    }
    if (bit === width) return undefined;
  }
  return `Expected ${width} zeros and ones, but found ${line.length} characters: ${showValue(line)}.`;
}

function parseDets(line: string, row: Uint8Array, width: number, letter: string): string | undefined {
  const [first, ...words] = line.split(/ +/);
  if (first !== "shot") return `Expected "shot", but found ${showValue(first)}.`;
  for (const word of words) {
    const isFamiliar = letter === "M" ? /^M\d+$/.test(word) : /^[DL]\d+$/.test(word);
    if (!isFamiliar) return `Expected an entry such as ${letter}3, but found ${showValue(word)}.`;
    if (word[0] !== letter) continue;
    const bit = Number(word.slice(1));
    if (bit >= width) return `${word} is out of range: there are ${width}.`;
    row[bit >> 3] |= 1 << (bit & 7);
  }
  return undefined;
}

const TEXT_BATCH_BYTES = 2 ** 22;

async function* readLines(
  pieces: Pieces,
  { format, width, kind }: Required<ReadShotsOptions>,
): AsyncGenerator<PackedShots> {
  const parse = format === "01" ? parse01 : parseDets;
  const batchSize = Math.ceil(TEXT_BATCH_BYTES / (width / 8 + 1));
  let lineNumber = 0;
  for await (const lines of decodeLines(pieces)) {
    for (let start = 0; start < lines.length; start += batchSize) {
      const batch = lines.slice(start, start + batchSize).map((line) => line.trim());
      const shots = new PackedShots(batch.length, width);
      let count = 0;
      for (const line of batch) {
        lineNumber++;
        if (line === "" && (width > 0 || format === "dets")) continue;
        const problem = parse(line, shots.data.subarray(count++ * shots.stride), width, letters[kind]);
        if (problem) throw new KetworkError("PARSE_ERROR", `${problem} Check the format.`, { line: lineNumber });
      }
      if (count > 0) yield shots.slice(0, count);
    }
  }
}

/** Reads shots in batches, in constant memory, from a file's path, its bytes or a stream. */
export function readShots(
  source: string | Uint8Array | AsyncIterable<Uint8Array>,
  options: ReadShotsOptions,
): AsyncGenerator<PackedShots> {
  const checked = checkOptions(readSchema, options, "readShots");
  const pieces = typeof source === "string" ? readPieces(source) : source instanceof Uint8Array ? [source] : source;
  if (!Array.isArray(pieces) && !(Symbol.asyncIterator in Object(pieces))) {
    throw new KetworkError("INVALID_ARGUMENT", `Shots come from a path, bytes or a stream, not ${showValue(source)}.`);
  }
  return checked.format === "b8" ? readB8(pieces, checked.width) : readLines(pieces, checked);
}
