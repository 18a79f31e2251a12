import "../catalog.js";

export {
  type BinaryMatrixFormat,
  type BinaryMatrixLike,
  parseBinaryMatrix,
  SparseBinaryMatrix,
} from "../../core/math/index.js";
export {
  Decoder,
  type DecoderChoice,
  type DecoderOptions,
  type DecoderResult,
  type DecodingMatrices,
  type DecodingProblem,
  DetectorErrorModel,
  decoders,
  type ErrorMatrices,
  encodeShots,
  generateRandomPcm,
  getDecoder,
  getPcmForRounds,
  getSortedPcmColumnIndices,
  PackedShots,
  parseDem,
  pcmExtendToNRounds,
  pcmIsSorted,
  type ReadShotsOptions,
  readShots,
  reorderPcmColumns,
  type ShotFormat,
  type ShotKind,
  shufflePcmColumns,
  simplifyPcm,
  sortPcmColumns,
} from "../../core/qec/index.js";
export type { MultiErrorLutOptions } from "../../plugins/decoders/lut/index.js";
