import "../catalog.js";

export {
  type BackendChoice,
  type BackendOptions,
  type BoundKernel,
  type Builder,
  backends,
  type Channel,
  Circuit,
  channels,
  type DrawOptions,
  draw,
  type ExecutionOptions,
  getState,
  getStateAsync,
  getTarget,
  type Kernel,
  kernel,
  NoiseModel,
  type ObserveOptions,
  type ObserveResult,
  type Operation,
  observe,
  observeAsync,
  type ParseQasmOptions,
  type Program,
  parseQasm,
  type Qubit,
  type ReadoutError,
  type RunOptions,
  type RunResult,
  resetTarget,
  run,
  runAsync,
  type SampleOptions,
  type SampleResult,
  type State,
  sample,
  sampleAsync,
  setTarget,
  type ThermalRelaxationOptions,
  type ToQasmOptions,
  toQasm,
} from "../../core/circuits/index.js";
export {
  type Choice,
  describePlugins,
  type ErrorCode,
  getDefaultRuntime,
  type JobControl,
  type JobOptions,
  KetworkError,
  type Logger,
  type LogLevel,
  type LogRecord,
  type LogSettings,
  type PluginDescription,
  Runtime,
  type RuntimeEvents,
  use,
} from "../../core/extension/index.js";
export { type Complex, type Edge, Graph, Tensor, type TensorKind, type TensorOptions } from "../../core/math/index.js";
export {
  boson,
  defineOperator,
  fermion,
  type MatrixLike,
  type Operand,
  type Operator,
  type OperatorDefinition,
  op,
  type ParameterValues,
  type PauliTerm,
  parseOperator,
  type ScalarFunction,
  type ScalarGradient,
  scalar,
  spin,
} from "../../core/operators/index.js";
export { numAvailableGpus } from "../../native/cuda.js";
export type { AutoOptions } from "../../plugins/backends/auto/index.js";
export type { CudaOptions } from "../../plugins/backends/cuda/index.js";
export type { DensityMatrixOptions } from "../../plugins/backends/density-matrix/index.js";
export type { DistributedOptions } from "../../plugins/backends/distributed/index.js";
export type { MpsBackendOptions } from "../../plugins/backends/mps/index.js";
export type { StabilizerOptions } from "../../plugins/backends/stabilizer/index.js";
export type { StatevectorOptions } from "../../plugins/backends/statevector/index.js";
export type { TensorNetworkOptions } from "../../plugins/backends/tensornet/index.js";
export { type DiscoveryOptions, discoverPlugins } from "../discovery.js";
