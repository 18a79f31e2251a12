import "../catalog.js";

export {
  BatchedStateVector,
  type BatchMatrixOptions,
  type BatchMeasureOptions,
  type ControlOptions,
  hermitianResidual,
  type InitialState,
  type Mask,
  type MatrixOptions,
  type MeasureOptions,
  type PermutationOptions,
  type RandomOptions,
  type ReadOptions,
  type Sampler,
  type SamplerOptions,
  StateVector,
  StateVectorUpdater,
  type StorageOptions,
  unitaryResidual,
  type WriteOptions,
} from "../../core/statevector/index.js";
