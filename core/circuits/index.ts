export { hasNoise, needsFeedback, splitFinalMeasurements } from "./analysis.js";
export {
  Backend,
  type BackendCapabilities,
  type BackendChoice,
  type BackendOptions,
  backends,
  type SampleRequest,
  type Workload,
} from "./backend.js";
export { refusalCode } from "./capacity.js";
export { Circuit, type CircuitParts, type Register } from "./circuit.js";
export { type Derivatives, Differentiator, type PauliSum, type StatePreparation } from "./differentiator.js";
export { type DrawOptions, draw } from "./draw/draw.js";
export { pauliRotationsOf } from "./excitation.js";
export { intoZBasis, outOfZBasis } from "./execution/basis-change.js";
export type { ExecutionOptions } from "./execution/execute.js";
export { getState, getStateAsync } from "./execution/get-state.js";
export { type ObserveOptions, observe, observeAsync } from "./execution/observe.js";
export { getTarget, resetTarget, setTarget, type Target } from "./execution/platform.js";
export { type RunOptions, type RunResult, run, runAsync } from "./execution/run.js";
export { type SampleOptions, sample, sampleAsync } from "./execution/sample.js";
export { type GateDefinition, type GateName, gates } from "./gates.js";
export type { Builder, MeasureOptions, SubKernel } from "./kernels/builder.js";
export type { ComplexData } from "./kernels/complex-data.js";
export type { Controls, Qubit, Qubits } from "./kernels/gate-methods.js";
export { type BoundKernel, type Kernel, kernel, type Program } from "./kernels/kernel.js";
export { type MixedOperation, MixedState } from "./mixed-state.js";
export { Channel, type PauliError, ReadoutError, type UnitaryError } from "./noise/channel.js";
export { channels, type ThermalRelaxationOptions } from "./noise/channels.js";
export { readoutAsChannel } from "./noise/measurement.js";
export { NoiseModel } from "./noise/noise-model.js";
export { operationName } from "./operation-name.js";
export type {
  BarrierOperation,
  ChannelOperation,
  Condition,
  Control,
  ExcitationOperation,
  ExpPauliOperation,
  GateOperation,
  IfOperation,
  InitializeOperation,
  MeasureOperation,
  Operation,
  ResetOperation,
  ReversibleOperation,
  UnitaryOperation,
  WhileOperation,
} from "./operations.js";
export type { Outcomes } from "./outcomes.js";
export { type ParseQasmOptions, parseQasm } from "./qasm/parse-qasm.js";
export { type ToQasmOptions, toQasm } from "./qasm/to-qasm.js";
export type { BasisCounts, ObserveResult, TermExpectation } from "./results/observe-result.js";
export type { SampleResult } from "./results/sample-result.js";
export { MAX_LISTED_SHOTS } from "./results/shots.js";
export type { State } from "./results/state.js";
export { SimulationState, type StateOperation } from "./simulation-state.js";
