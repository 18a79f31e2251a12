export type { ControlOptions, RandomOptions } from "./arguments.js";
export { BatchedStateVector, type BatchMatrixOptions, type BatchMeasureOptions } from "./batched-state-vector.js";
export {
  AFTER_MEASUREMENT,
  type AfterMeasurement,
  type Amplitudes,
  type BatchShape,
  type DiagonalOperation,
  INITIAL_STATES,
  type InitialState,
  type Masks,
  type Permutation,
  type Range,
  type Readout,
  type Sharing,
  stateVectorEngines,
  type VectorBatch,
  type VectorOperation,
} from "./engine.js";
export type { Mask } from "./mask.js";
export type { MatrixOptions } from "./matrices.js";
export type { PermutationOptions } from "./permutations.js";
export { type ReadOptions, toAmplitudes, type WriteOptions } from "./ranges.js";
export { hermitianResidual, unitaryResidual } from "./residuals.js";
export type { Sampler, SamplerOptions } from "./sampler.js";
export { type SlicingOptions, slicingOptions } from "./slicing.js";
export { type MeasureOptions, StateVector, type StateVectorOptions } from "./state-vector.js";
export type { StorageOptions } from "./store.js";
export type { SubVector } from "./sub-vector.js";
export { StateVectorUpdater } from "./updater.js";
