import { PackedShots } from "../../../core/qec/index.js";
import type { Span } from "./windows.js";

/** Packed shots on their way through the windows, all in step, so that each window is one batch for its decoder. */
export class WindowBatch {
  readonly predictions: PackedShots;
  readonly #unexplained: PackedShots;

  constructor(shots: PackedShots, observables: number) {
    this.predictions = new PackedShots(shots.count, observables);
    this.#unexplained = new PackedShots(shots.count, shots.width, new Uint8Array(shots.data));
  }

  syndromesOf({ start, end }: Span): PackedShots {
    const { count, stride, data } = this.#unexplained;
    const window = new PackedShots(count, end - start);
    const lastByteMask = 0xff >> (window.stride * 8 - window.width);
    for (let shot = 0, to = 0; shot < count; shot++) {
      const first = shot * stride + (start >> 3);
      for (let from = first; from < first + window.stride; from++) {
        window.data[to++] = (data[from] | ((data[from + 1] ?? 0) << 8)) >> (start & 7);
      }
      window.data[to - 1] &= lastByteMask;
    }
    return window;
  }

  /** `effects` are the window's predictions: the true observables, and then the detectors from `settled` on. */
  commit({ settled }: Span, effects: PackedShots): void {
    const observables = this.predictions.width;
    for (let shot = 0; shot < effects.count; shot++) {
      for (let byte = 0; byte < effects.stride; byte++) {
        for (let bits = effects.data[shot * effects.stride + byte]; bits !== 0; bits &= bits - 1) {
          const effect = byte * 8 + 31 - Math.clz32(bits & -bits);
          if (effect < observables) flip(this.predictions, shot, effect);
          else flip(this.#unexplained, shot, settled + effect - observables);
        }
      }
    }
  }
}

function flip({ data, stride }: PackedShots, shot: number, bit: number): void {
  data[shot * stride + (bit >> 3)] ^= 1 << (bit & 7);
}
