import { KetworkError } from "../extension/errors.js";
import { lineAt } from "./lines.js";

/** What every reader takes: text, or the bytes of a file. */
export type TextSource = string | Uint8Array;

const SNIFFED_BYTES = 1024;

/**
 * Brings text to the one form that readers parse: no byte-order mark, "\n" after every line (the last too), and a
 * plain space for each tab or no-break space. Bytes are UTF-8 or UTF-16. A byte of some other code page becomes U+FFFD,
 * which is harmless in a comment and a parse error anywhere else.
 */
export function decodeText(source: TextSource): string {
  const text = (typeof source === "string" ? source : decodeBytes(source))
    .replace(/^\uFEFF+/, "")
    .replace(/\r+\n?/g, (ending) => (ending.endsWith("\n") ? "\n" : "\n".repeat(ending.length)))
    .replace(/[\t\u00A0]/g, " ");
  if (text.includes("\0")) {
    const cure =
      typeof source === "string"
        ? "If it came from a UTF-16 file, pass the file's bytes instead."
        : "It must be text in UTF-8 or UTF-16.";
    const line = lineAt(text, text.indexOf("\0"));
    throw new KetworkError("PARSE_ERROR", `The input holds a NUL character. ${cure}`, { line });
  }
  return text === "" || text.endsWith("\n") ? text : `${text}\n`;
}

function decodeBytes(bytes: Uint8Array): string {
  if (!(bytes instanceof Uint8Array)) {
    const given = bytes === null ? "null" : typeof bytes;
    throw new KetworkError("INVALID_ARGUMENT", `Expected text or the bytes of a file, but got ${given}.`);
  }
  try {
    return new TextDecoder(detectEncoding(bytes)).decode(bytes);
  } catch (cause) {
    const message = `An input of ${bytes.length} bytes is more than a string can hold. Split it.`;
    throw new KetworkError("LIMIT_EXCEEDED", message, { cause });
  }
}

/** Without a mark, UTF-16 shows by its zero bytes: every ASCII character has one, always on the same side. */
function detectEncoding(bytes: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const length = Math.min(bytes.length, SNIFFED_BYTES);
  const zeros = [0, 0];
  for (let index = 0; index < length; index++) {
    if (bytes[index] === 0) zeros[index % 2]++;
  }
  if (Math.max(...zeros) <= length / 8) return "utf-8";
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

const LONGEST_LINE = 2 ** 28;

/** As `decodeText`, for a stream: it yields the lines that each piece completes, without their endings. */
export async function* decodeLines(pieces: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): AsyncGenerator<string[]> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let rest = "";
  const split = (text: string): string[] => decodeText(text).split("\n").slice(0, -1);
  for await (const piece of pieces) {
    decoder ??= new TextDecoder(detectEncoding(piece));
    const text = decoder.decode(piece, { stream: true });
    // A closing "\r" waits, for the next piece may begin with its "\n".
    const end = text.lastIndexOf("\n") + 1 || text.slice(0, -1).lastIndexOf("\r") + 1;
    if (end > 0) yield split(rest + text.slice(0, end));
    rest = end > 0 ? text.slice(end) : rest + text;
    if (rest.length > LONGEST_LINE) {
      throw new KetworkError("LIMIT_EXCEEDED", `A line is over ${LONGEST_LINE} characters long. Is the input text?`);
    }
  }
  yield split(rest + (decoder?.decode() ?? ""));
}
