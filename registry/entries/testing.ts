import "../catalog.js";

export {
  type BackendConformanceOptions,
  backendConformance,
  type CodeConformanceOptions,
  type ConformanceCheck,
  codeConformance,
  type DecoderConformanceOptions,
  decoderConformance,
  type GradientConformanceOptions,
  gradientConformance,
  type OperatorPoolConformanceOptions,
  type OptimizerConformanceOptions,
  operatorPoolConformance,
  optimizerConformance,
} from "../../core/testing/index.js";
