import "../catalog.js";

export {
  type BackendConformanceOptions,
  backendConformance,
  type CodeConformanceOptions, codeConformance, type ConformanceCheck,
  type DecoderConformanceOptions,
  decoderConformance,
} from "../../core/testing/index.js";
