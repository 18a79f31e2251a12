import { KetworkError } from "../../../core/extension/index.js";
import type { SparseBinaryMatrix } from "../../../core/math/index.js";
import { choosePriors, type DecodingProblem, decomposedProblem, type PriorOptions } from "../../../core/qec/index.js";
import { cpuDecoders } from "../../../native/decoders/loader.js";
import { type Engine, NativeDecoder } from "../../../native/decoders/native-decoder.js";

function checkGraphLike(checks: SparseBinaryMatrix, priors: Float64Array): void {
  const { columnOffsets } = checks;
  const wide = priors.findIndex((prior, column) => prior > 0 && columnOffsets[column + 1] - columnOffsets[column] > 2);
  if (wide < 0) return;
  const detectors = Array.from(checks.column(wide), (detector) => `D${detector}`);
  const named = detectors.slice(0, 6).join(" ") + (detectors.length > 6 ? " ..." : "");
  throw new KetworkError(
    "UNSUPPORTED",
    `Matching needs errors that flip at most two detectors, and one flips ${named}. Decompose the model ` +
      '(`decompose: true`, or `ketwork qec dem --decompose`), or use the decoder "qldpc".',
  );
}

/** Its columns are the edges of the graph: one for each distinct `^` part of a model's errors. */
export class MatchingDecoder extends NativeDecoder {
  protected readonly hasPosteriors = false;

  constructor(problem: DecodingProblem, options: PriorOptions & { readonly correlated: boolean }) {
    const edges = decomposedProblem(problem);
    super(edges);
    const priors = choosePriors(this, options);
    checkGraphLike(this.checks, priors);
    if (options.correlated && (edges.jointErrors === undefined || priors !== this.priors)) {
      const cure = "Give it a decomposed error model, and no errorRate or errorRateVec.";
      throw new KetworkError("INVALID_OPTION", `Correlated matching takes its probabilities from a model. ${cure}`);
    }
    const functions = cpuDecoders();
    const jointErrors = options.correlated ? edges.jointErrors : undefined;
    const handle = functions.createMatching(
      { checks: this.checks, observables: this.observables, priors },
      jointErrors,
    );
    this.engines.push({ device: "cpu", functions, handle });
  }

  protected engineFor(): Engine {
    return this.engines[0];
  }
}
