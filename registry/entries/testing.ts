import "../catalog.js";

export {
  type BackendConformanceOptions,
  backendConformance,
  type ConformanceCheck,
  type DecoderConformanceOptions,
  decoderConformance,
} from "../../core/testing/index.js";
