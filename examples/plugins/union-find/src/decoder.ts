import { type JobOptions, KetworkError } from "ketwork";
import { runJob } from "ketwork/plugin";
import { Decoder, type DecoderResult, type DecodingProblem, DetectorErrorModel, PackedShots } from "ketwork/qec";
import type { Addon, NativeGraph } from "./addon.js";
import { edgesOf } from "./edges.js";

export type Device = "auto" | "cpu" | "cuda";

/** An asynchronous job can stop, and reports progress, after each piece of this many shots. */
const PIECE_SHOTS = { cpu: 2 ** 10, cuda: 2 ** 16 };

function chooseDevice(device: Device, addon: Addon): "cpu" | "cuda" {
  if (device === "cpu") return device;
  const refusal = addon.gpuRefusal();
  if (refusal === "") return "cuda";
  if (device === "auto") return "cpu";
  throw new KetworkError("UNAVAILABLE", `Union-find cannot use a GPU: ${refusal}. Ask for the device "cpu".`);
}

/** XORs the one shot of `mask` into a copy of each of `shots`. */
function flipped(shots: PackedShots, mask: PackedShots): Uint8Array {
  return shots.data.map((byte, at) => byte ^ mask.data[at % mask.stride]);
}

export class UnionFindDecoder extends Decoder {
  /** Where batches are decoded. A single shot always stays on the CPU. */
  readonly device: "cpu" | "cuda";
  #graph?: NativeGraph;
  /** The errors that are likelier than not. They are taken as given, and the graph finds what differs from them. */
  readonly #assumed: { readonly errors: Uint8Array; readonly checks: PackedShots; readonly observables: PackedShots };

  constructor(problem: DecodingProblem, device: Device, addon: Addon) {
    super(problem instanceof DetectorErrorModel ? problem.toMatrices({ splitParts: true }) : problem);
    const errors = Uint8Array.from({ length: this.blockSize }, (_, column) =>
      Number((this.priors?.[column] ?? 0) > 0.5),
    );
    this.#assumed = {
      errors,
      checks: PackedShots.from([this.checks.multiply(errors)]),
      observables: PackedShots.from([this.observables.multiply(errors)]),
    };
    this.device = chooseDevice(device, addon);
    this.#graph = new addon.Graph(this.syndromeSize, edgesOf(this));
  }

  decode(syndrome: ArrayLike<number>): DecoderResult {
    const { converged, result } = this.#live().decode(flipped(this.packSyndromes([syndrome]), this.#assumed.checks));
    return { converged, result: result.map((bit, column) => bit ^ this.#assumed.errors[column]) };
  }

  override predictObservables(shots: PackedShots): PackedShots {
    this.checkShots(shots);
    return this.#pack(this.#live().predict(flipped(shots, this.#assumed.checks), shots.count, this.device === "cuda"));
  }

  override async predictObservablesAsync(shots: PackedShots, options: JobOptions = {}): Promise<PackedShots> {
    this.checkShots(shots);
    return runJob("predictObservablesAsync", options, async (job) => {
      const flips = new Uint32Array(shots.count);
      for (let start = 0; start < shots.count; start += PIECE_SHOTS[this.device]) {
        await job.checkpoint();
        const piece = shots.slice(start, start + PIECE_SHOTS[this.device]);
        const data = flipped(piece, this.#assumed.checks);
        flips.set(await this.#live().predictAsync(data, piece.count, this.device === "cuda"), start);
        job.onProgress((start + piece.count) / shots.count);
      }
      return this.#pack(flips);
    });
  }

  override dispose(): void {
    this.#graph?.dispose();
    this.#graph = undefined;
  }

  #live(): NativeGraph {
    if (this.#graph) return this.#graph;
    throw new KetworkError("DISPOSED", "This decoder was disposed of. Make a new one.");
  }

  #pack(flips: Uint32Array): PackedShots {
    const predictions = new PackedShots(flips.length, this.observables.rows);
    const { data, stride } = predictions;
    for (let at = 0; at < data.length; at++) {
      const byte = at % stride;
      data[at] = (flips[(at - byte) / stride] >>> (8 * byte)) ^ this.#assumed.observables.data[byte];
    }
    return predictions;
  }
}
