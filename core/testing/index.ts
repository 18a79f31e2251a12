export { type BackendConformanceOptions, backendConformance } from "./backend/kit.js";
export type { ConformanceCheck } from "./check.js";
export { type CodeConformanceOptions, codeConformance } from "./code/kit.js";
export { type DecoderConformanceOptions, decoderConformance } from "./decoder/kit.js";
