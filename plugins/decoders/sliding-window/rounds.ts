import { KetworkError } from "../../../core/extension/index.js";
import { type DecodingProblem, DetectorErrorModel } from "../../../core/qec/index.js";

function refuse(problem: string): never {
  throw new KetworkError(
    "INVALID_OPTION",
    `${problem} Give syndromesPerRound: a number, or a list with one for each round.`,
  );
}

/** A detector's last coordinate is its time. */
function sizesFromCoordinates(model: DetectorErrorModel): number[] {
  const coordinates = model.detectorCoordinates();
  const sizes: number[] = [];
  let latest = -Infinity;
  for (let detector = 0; detector < model.numDetectors; detector++) {
    const time = coordinates.get(detector)?.at(-1) ?? refuse(`D${detector} has no coordinates to tell its round by.`);
    if (time < latest) refuse(`D${detector} has an earlier time (its last coordinate) than D${detector - 1}.`);
    if (time > latest) sizes.push(0);
    sizes[sizes.length - 1]++;
    latest = time;
  }
  return sizes;
}

export function findRoundSizes(
  problem: DecodingProblem,
  detectors: number,
  given?: number | readonly number[],
): number[] {
  if (given === undefined) {
    return problem instanceof DetectorErrorModel
      ? sizesFromCoordinates(problem)
      : refuse("A matrix does not tell its rounds.");
  }
  const sizes = typeof given === "number" ? new Array<number>(Math.ceil(detectors / given)).fill(given) : [...given];
  const total = sizes.reduce((sum, size) => sum + size, 0);
  if (total !== detectors) refuse(`The rounds come to ${total} detectors, and the problem has ${detectors}.`);
  return sizes;
}
