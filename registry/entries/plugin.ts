import "../catalog.js";

export { z } from "zod";
export {
  Backend,
  type BackendCapabilities,
  type Derivatives,
  Differentiator,
  gates,
  type MixedOperation,
  MixedState,
  type Outcomes,
  operationName,
  type PauliSum,
  type SampleRequest,
  SimulationState,
  type StateOperation,
  type StatePreparation,
  type Workload,
} from "../../core/circuits/index.js";
export {
  ARGUMENTS,
  type Device,
  defineExtensionPoint,
  definePlugin,
  defineToken,
  EVENTS,
  type EventBus,
  type ExtensionPoint,
  inject,
  type Job,
  LOGGER,
  OPTIONS,
  type Plugin,
  type PluginContext,
  type PointView,
  type Provider,
  type Provision,
  provideService,
  type Resolved,
  RUNTIME,
  runJob,
  type ServiceToken,
} from "../../core/extension/index.js";
export { Random } from "../../core/math/index.js";
export type { PauliWords } from "../../core/operators/index.js";
