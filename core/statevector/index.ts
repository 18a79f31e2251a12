export type { ControlOptions, RandomOptions } from "./arguments.js";
export { BatchedStateVector, type BatchMatrixOptions, type BatchMeasureOptions } from "./batched-state-vector.js";
export {
  AFTER_MEASUREMENT,
  type AfterMeasurement,
  type Amplitudes,
  type BatchShape,
  type DiagonalOperation,
  type Masks,
  NAMED_STATES,
  type NamedState,
  type Permutation,
  type Range,
  type Readout,
  type Sharing,
  stateVectorEngines,
  type VectorBatch,
  type VectorOperation,
} from "./engine.js";
export type { BitPair } from "./index-bits.js";
export type { Mask } from "./mask.js";
export type { LayoutOptions, Matrices, MatrixFormat, MatrixOptions, MatrixType } from "./matrices.js";
export type { PermutationOptions } from "./permutations.js";
export { type MemberOption, type ReadOptions, toAmplitudes, type WriteOptions } from "./ranges.js";
export type { MemberValues } from "./readout.js";
export { hermitianResidual, unitaryResidual } from "./residuals.js";
export type { StateVectorSampler, VectorSampleOptions } from "./sampler.js";
export { type SlicingOptions, slicingOptions } from "./slicing.js";
export { StateVector, type StateVectorOptions, type VectorMeasureOptions } from "./state-vector.js";
export type { StorageOptions } from "./store.js";
export type { SubVector } from "./sub-vector.js";
export { StateVectorUpdater } from "./updater.js";
