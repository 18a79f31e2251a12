import "../catalog.js";

export {
  type BackendConformanceOptions,
  backendConformance,
  type CodeConformanceOptions,
  type ConformanceCheck,
  chemistryDriverConformance,
  codeConformance,
  type DecoderConformanceOptions,
  decoderConformance,
  type GradientConformanceOptions,
  gradientConformance,
  type OperatorPoolConformanceOptions,
  type OptimizerConformanceOptions,
  operatorPoolConformance,
  optimizerConformance,
  fermionMappingConformance,
} from "../../core/testing/index.js";
