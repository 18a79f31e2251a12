export { type BackendConformanceOptions, backendConformance } from "./backend/kit.js";
export type { ConformanceCheck } from "./check.js";
export { chemistryDriverConformance } from "./chemistry/driver-kit.js";
export { fermionMappingConformance } from "./chemistry/mapping-kit.js";
export { type CodeConformanceOptions, codeConformance } from "./code/kit.js";
export { type DecoderConformanceOptions, decoderConformance } from "./decoder/kit.js";
export { type GradientConformanceOptions, gradientConformance } from "./solvers/gradient-kit.js";
export { type OptimizerConformanceOptions, optimizerConformance } from "./solvers/optimizer-kit.js";
export { type OperatorPoolConformanceOptions, operatorPoolConformance } from "./solvers/pool-kit.js";
