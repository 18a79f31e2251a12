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
  fermionMappingConformance,
  type GradientConformanceOptions,
  gradientConformance,
  type IntegratorConformanceOptions,
  integratorConformance,
  type OperatorPoolConformanceOptions,
  type OptimizerConformanceOptions,
  operatorPoolConformance,
  optimizerConformance,
  type PathFinderConformanceOptions,
  pathFinderConformance,
} from "../../core/testing/index.js";
