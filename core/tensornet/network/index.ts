export { contract } from "./contract.js";
export {
  type ContractionEngine,
  contractionEngines,
  type Executor,
  type ExecutorRequest,
  type Numbers,
  type SliceRange,
} from "./engine.js";
export { Network, type NetworkInfo } from "./network.js";
export type {
  ContractOptions,
  LoadNetworkOptions,
  NetworkGradientOptions,
  NetworkOptions,
  NetworkRunOptions,
} from "./options.js";
export type { SavedNetwork } from "./saved.js";
export type { SliceGroup } from "./slices.js";
