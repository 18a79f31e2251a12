import { randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import { chmod, type FileHandle, open, readFile, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { KetworkError } from "../extension/errors.js";
import { decodeText, type TextSource } from "./text.js";

/** All at once, or in pieces that are written as they come. */
export type FileContent = TextSource | Iterable<TextSource> | AsyncIterable<TextSource>;

const reasons: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder. Check the path.",
  ENOTDIR: "a part of the path is not a folder. Check the path.",
  EISDIR: "it is a folder. Name a file.",
  EACCES: "permission is denied. Check who owns it.",
  EPERM: "permission is denied. Check who owns it.",
  EROFS: "the file system is read-only. Choose another place.",
  ENOSPC: "the disk is full. Free some space.",
};

export function fileError(action: "read" | "write", path: string, cause: unknown): KetworkError {
  const { code = "", message } = cause as NodeJS.ErrnoException;
  return new KetworkError("FILE_ERROR", `Cannot ${action} "${path}": ${reasons[code] ?? message}`, { cause });
}

export async function readBytes(path: string): Promise<Uint8Array> {
  try {
    return await readFile(path);
  } catch (cause) {
    throw fileError("read", path, cause);
  }
}

export async function readText(path: string): Promise<string> {
  return decodeText(await readBytes(path));
}

/** Settles once the piece is written, after which its memory may be used again. */
export type WritePiece = (piece: TextSource) => Promise<void>;

interface WriteOptions {
  /** Waits for the disk before the old file goes, so that a power cut cannot take both. */
  readonly isDurable?: boolean;
}

/**
 * Writes a file whole or not at all: if the disk or the source of the pieces fails, what was at `path` stays. An error
 * from that source comes out as it was thrown.
 */
export function writeWhole(path: string, content: FileContent, options?: WriteOptions): Promise<void> {
  const pieces = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
  async function produce(write: WritePiece): Promise<void> {
    for await (const piece of pieces) await write(piece);
  }
  return writeWholeBy(path, produce, options);
}

/** As `writeWhole`, for a source that pushes its pieces, and so can feed several files at once. */
export async function writeWholeBy(
  path: string,
  produce: (write: WritePiece) => Promise<void>,
  { isDurable }: WriteOptions = {},
): Promise<void> {
  let sourceFailed = false;
  async function fill(file: FileHandle): Promise<void> {
    try {
      await produce((piece) => append(file, piece, path));
      if (isDurable) await file.datasync().catch((cause) => Promise.reject(fileError("write", path, cause)));
    } catch (error) {
      sourceFailed = true;
      throw error;
    } finally {
      await file.close();
    }
  }
  try {
    await replaceFile(path, fill);
  } catch (cause) {
    throw sourceFailed ? cause : fileError("write", path, cause);
  }
}

const LONGEST_WRITE = 2 ** 30;

async function append(file: FileHandle, piece: TextSource, path: string): Promise<void> {
  try {
    const bytes = typeof piece === "string" ? Buffer.from(piece) : piece;
    for (let done = 0; done < bytes.length; ) {
      done += (await file.write(bytes.subarray(done, done + LONGEST_WRITE))).bytesWritten;
    }
  } catch (cause) {
    throw fileError("write", path, cause);
  }
}

async function replaceFile(path: string, fill: (file: FileHandle) => Promise<void>): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  // A pipe or a device must be written in place; renaming would replace it with a plain file.
  if (existing && !existing.isFile()) return fill(await open(path, "w"));

  const destination = existing ? await realpath(path) : path;
  const draft = join(dirname(destination), `.ketwork-${randomUUID()}.tmp`);
  try {
    await fill(await open(draft, "wx"));
    if (existing) await chmod(draft, existing.mode);
    await rename(draft, destination);
  } finally {
    await rm(draft, { force: true });
  }
}

const PIECE_BYTES = 2 ** 20;

/** Reads a file of any size a piece at a time. */
export async function* readPieces(path: string): AsyncGenerator<Uint8Array> {
  try {
    yield* createReadStream(path, { highWaterMark: PIECE_BYTES });
  } catch (cause) {
    throw fileError("read", path, cause);
  }
}
