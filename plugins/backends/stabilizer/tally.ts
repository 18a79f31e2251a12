import type { Outcomes } from "../../../core/circuits/index.js";
import type { Steps } from "../../../core/extension/index.js";
import type { PackedShots, ShotStream } from "../../../core/qec/index.js";

/** Makes a row of classical bits from a row of a sampler's table. */
export type RowReader = (row: Uint8Array, bits: Uint8Array) => void;

/** Counts the distinct rows of a stream a chunk at a time, so that memory grows only with their number. */
export class Tally {
  readonly #counts = new Map<string, number>();
  readonly #stream: ShotStream;
  readonly #table: "detections" | "measurements";

  constructor(stream: ShotStream, table: "detections" | "measurements") {
    this.#stream = stream;
    this.#table = table;
  }

  *draw(shots: number): Steps<this> {
    const stream = this.#stream;
    try {
      const buffer = stream.allocate(Math.min(shots, stream.chunkShots));
      for (const [start, count] of stream.chunks(shots)) {
        yield stream.drawing(start, count, shots);
        this.#add(stream.take(buffer, 0, count)[this.#table]);
      }
      return this;
    } finally {
      stream.dispose();
    }
  }

  toOutcomes(numBits: number, read: RowReader): Outcomes {
    const stride = Math.ceil(numBits / 8);
    const rows = new Uint8Array(stride * this.#counts.size);
    for (const [index, key] of [...this.#counts.keys()].entries()) {
      read(Buffer.from(key, "latin1"), rows.subarray(index * stride, (index + 1) * stride));
    }
    return { numBits, rows, counts: Float64Array.from(this.#counts.values()) };
  }

  #add({ count, stride, data }: PackedShots): void {
    const bytes = Buffer.from(data.buffer, data.byteOffset, data.length);
    for (let shot = 0; shot < count; shot++) {
      const key = bytes.toString("latin1", shot * stride, (shot + 1) * stride);
      this.#counts.set(key, (this.#counts.get(key) ?? 0) + 1);
    }
  }
}
