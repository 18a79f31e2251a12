export { Evaluator, type EvaluatorSettings } from "./evaluator.js";
export { NetworkState } from "./network-state.js";
