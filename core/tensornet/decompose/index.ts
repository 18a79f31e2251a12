export {
  gateSplit,
  gateSplitAsync,
  tensorQr,
  tensorQrAsync,
  tensorSvd,
  tensorSvdAsync,
} from "./decompose.js";
export type { SplitExpression } from "./split-expression.js";
export type { TensorQr, TensorSvd } from "./splitter.js";
export type { SvdOptions } from "./truncation.js";
