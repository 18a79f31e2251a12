export { Decoder, type DecoderResult, runDecodingJob } from "./decoder.js";
export {
  choosePriors,
  type DecoderChoice,
  type DecoderOptions,
  decoders,
  getDecoder,
  priorOptions,
} from "./decoder-point.js";
export {
  type CheckedProblem,
  checkProblem,
  type DecodingMatrices,
  type DecodingProblem,
  decomposedProblem,
} from "./decoding-problem.js";
export { type DemInstructions, demKinds, OBSERVABLE_BIT, SEPARATOR } from "./dem-instructions.js";
export { parseDem } from "./dem-parser.js";
export { DetectorErrorModel } from "./detector-error-model.js";
export type { ErrorMatrices, FlatErrors } from "./error-matrices.js";
export { PackedShots } from "./packed-shots.js";
export {
  generateRandomPcm,
  getPcmForRounds,
  getSortedPcmColumnIndices,
  pcmExtendToNRounds,
  pcmIsSorted,
  reorderPcmColumns,
  shufflePcmColumns,
  simplifyPcm,
  sortPcmColumns,
} from "./parity-checks.js";
export {
  encodeShots,
  type ReadShotsOptions,
  readShots,
  type ShotFormat,
  type ShotKind,
  shotFormats,
} from "./shot-formats.js";
