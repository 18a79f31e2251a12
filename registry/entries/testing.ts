import "../catalog.js";

export {
  type BackendConformanceOptions,
  backendConformance,
  type CodeConformanceOptions,
  type ConformanceCheck,
  codeConformance,
  type DecoderConformanceOptions,
  decoderConformance,
} from "../../core/testing/index.js";
