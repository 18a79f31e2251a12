import { randomBytes } from "node:crypto";
import { accessSync, constants, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, isAbsolute, join } from "node:path";
import { KetworkError, messageOf } from "../../core/extension/index.js";
import type { BufferLayout } from "../../core/realtime/index.js";
import { nativeSegments, type SegmentHandle } from "../../native/realtime/loader.js";
import { protocolError } from "./frames.js";
import { ringWords, shapeOf } from "./ring.js";

/**
 * Each end of a link owns one segment, with the rings that it sends on. The first page is a header:
 *
 *     0 "KWSM"   1 version   2 number of rings   32 the owner's state
 *
 * The rings follow in the order of their ids, each on pages of its own, so that a GPU can pin one alone.
 */
const MAGIC = 0x4d53574b;
const VERSION = 1;
const PAGE_WORDS = 1024;
export const STATE = 32;

const FILE_NAME = /^ketwork-[0-9a-f]{32}\.ring$/;

function memoryFolder(): string {
  try {
    accessSync("/dev/shm", constants.W_OK);
    return "/dev/shm";
  } catch {
    return tmpdir();
  }
}

/** Where each ring starts, and then where the segment ends. */
function boundsOf(layouts: readonly BufferLayout[]): number[] {
  const bounds = [PAGE_WORDS];
  for (const layout of layouts) {
    bounds.push(bounds[bounds.length - 1] + Math.ceil(ringWords(layout) / PAGE_WORDS) * PAGE_WORDS);
  }
  return bounds;
}

function holds(memory: Int32Array, start: readonly number[]): boolean {
  return start.every((word, index) => memory[index] === word);
}

export class Segment {
  readonly path: string;
  readonly memory: Int32Array;
  /** The memory of each ring, in the order of the layouts. */
  readonly rings: readonly Int32Array[];
  readonly #native = nativeSegments();
  readonly #handle: SegmentHandle;

  private constructor(path: string, layouts: readonly BufferLayout[], isOwner: boolean) {
    const { handle, buffer } = this.#native.open(path, isOwner);
    const bounds = boundsOf(layouts);
    this.path = path;
    this.#handle = handle;
    this.memory = new Int32Array(buffer);
    this.rings = layouts.map((_, index) => this.memory.subarray(bounds[index], bounds[index + 1]));
  }

  /** The whole file is written, so a lack of room is an error here, and not a crash when a page is first touched. */
  static create(layouts: readonly BufferLayout[]): Segment {
    const bounds = boundsOf(layouts);
    const image = new Int32Array(bounds[layouts.length]);
    image.set([MAGIC, VERSION, layouts.length]);
    for (const [index, layout] of layouts.entries()) image.set(shapeOf(layout), bounds[index]);
    const path = join(memoryFolder(), `ketwork-${randomBytes(16).toString("hex")}.ring`);
    try {
      writeFileSync(path, image, { flag: "wx", mode: 0o600 });
      return new Segment(path, layouts, true);
    } catch (cause) {
      rmSync(path, { force: true });
      const message = `Cannot make ${image.byteLength} bytes of shared memory: ${messageOf(cause)}`;
      throw new KetworkError("FILE_ERROR", `${message}. Free some, or lower the streams' capacities.`, { cause });
    }
  }

  /** Maps the peer's segment, which must have just these rings. */
  static attach(path: string, layouts: readonly BufferLayout[]): Segment {
    if (!isAbsolute(path) || !FILE_NAME.test(basename(path))) throw protocolError("a wrong name for its memory");
    const segment = new Segment(path, layouts, false);
    const fault = segment.#faultOf(layouts);
    if (fault === undefined) return segment;
    segment.close();
    throw protocolError(fault);
  }

  isOwnerAlive(): boolean {
    return this.#native.isOwnerAlive(this.#handle);
  }

  sleep(state: number, milliseconds: number): void {
    this.#native.sleep(this.#handle, STATE, state, Math.ceil(milliseconds * 1000));
  }

  wake(): void {
    this.#native.wake(this.#handle, STATE);
  }

  /** The memory lives on for as long as it is mapped, and so goes when both ends have, however they end. */
  removeName(): void {
    rmSync(this.path, { force: true });
  }

  close(): void {
    this.#native.close(this.#handle);
  }

  #faultOf(layouts: readonly BufferLayout[]): string | undefined {
    const { memory, rings } = this;
    if (memory[0] !== MAGIC) return "memory that is no segment of a Ketwork link";
    if (memory[1] !== VERSION) return `shared memory of version ${memory[1]}, where this end knows ${VERSION}`;
    const hasSize = memory[2] === layouts.length && memory.length === boundsOf(layouts)[layouts.length];
    if (hasSize && layouts.every((layout, index) => holds(rings[index], shapeOf(layout)))) return undefined;
    return "shared memory whose rings are not those that were declared";
  }
}
