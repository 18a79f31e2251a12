export { Code, type CodeChoice, type CodeOptions, codes, getCode } from "./codes/code.js";
export { type CodeDefinition, matrixOption } from "./codes/code-definition.js";
export {
  demFromMemoryCircuit,
  type HalfDemOptions,
  type MemoryCircuitOptions,
  type MemorySamples,
  memoryCircuit,
  sampleMemoryCircuit,
  xDemFromMemoryCircuit,
  zDemFromMemoryCircuit,
} from "./codes/memory.js";
export type { MemoryNoise, NoiseRates } from "./codes/memory-noise.js";
export type { Schedule } from "./codes/schedule.js";
export { Decoder, type DecoderResult, runDecodingJob } from "./decoder.js";
export {
  DECOMPOSED_ERRORS,
  type DecoderChoice,
  type DecoderOptions,
  decoderNameOption,
  decoders,
  getDecoder,
  wantsDecomposedErrors,
} from "./decoder-point.js";
export {
  type CheckedProblem,
  checkProblem,
  type DecodingMatrices,
  type DecodingProblem,
  decomposedProblem,
} from "./decoding-problem.js";
export type { DemInstructions } from "./dem-instructions.js";
export { parseDem } from "./dem-parser.js";
export { DetectorErrorModel } from "./detector-error-model.js";
export type { ErrorMatrices, FlatErrors, JointErrors } from "./error-matrices.js";
export {
  type MemoryExperimentOptions,
  type MemoryPoint,
  runMemoryExperiment,
} from "./experiments/memory-experiment.js";
export { PackedShots, packBits } from "./packed-shots.js";
export {
  generateRandomPcm,
  getPcmForRounds,
  getSortedPcmColumnIndices,
  type PcmExtendOptions,
  type PcmRoundsOptions,
  pcmExtendToNRounds,
  pcmIsSorted,
  type RandomPcmOptions,
  reorderPcmColumns,
  shufflePcmColumns,
  simplifyPcm,
  sortPcmColumns,
} from "./parity-checks.js";
export { choosePriors, type PriorOptions, priorOptions } from "./priors.js";
export { eitherButNotBoth } from "./probabilities.js";
export { type CodeCapacityOptions, type CodeCapacitySamples, sampleCodeCapacity } from "./sampling/code-capacity.js";
export { type SampleToFilesOptions, sampleToFiles } from "./sampling/sample-to-files.js";
export { createSampler, type Sampler, type SamplerOptions } from "./sampling/sampler.js";
export { type Samples, type SamplingOptions, ShotStream } from "./sampling/shot-stream.js";
export {
  encodeShots,
  type ReadShotsOptions,
  readShots,
  type ShotFormat,
  type ShotKind,
} from "./shot-formats.js";
export { type DemOptions, demFromCircuit, demFromCircuitAsync } from "./stim/dem-from-circuit.js";
export {
  type AnalysisSettings,
  type IndependentErrors,
  type ShotSource,
  type StabilizerEngine,
  stabilizerEngines,
} from "./stim/engine.js";
export { lowerStim } from "./stim/lower.js";
export { parseStim } from "./stim/parse-stim.js";
export { encodeImages, opcodes, ProgramBuilder, pauliCode, type StabilizerProgram } from "./stim/program.js";
export type { StimCircuit } from "./stim/stim-circuit.js";
export { joinFactors, MAX_STABILIZER_QUBITS, pauliTarget, targetFlags } from "./stim/targets.js";
export { type RoundStream, StreamingDecoder } from "./streaming-decoder.js";
