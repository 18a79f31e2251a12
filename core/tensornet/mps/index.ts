export type { ModeGate } from "./arguments.js";
export {
  type Chain,
  type ChainGate,
  type Draws,
  MAX_MODES,
  type MpsEngine,
  mpsEngines,
  type Products,
  type Site,
  type Truncation,
  truncationOptions,
  type Work,
} from "./engine.js";
export { MatrixProductState } from "./matrix-product-state.js";
export type {
  MpoOptions,
  MpsExpectationOptions,
  MpsMemberOptions,
  MpsOptions,
  MpsSampleOptions,
  TruncateOptions,
} from "./options.js";
export type { LevelCount } from "./tasks.js";
