import "../catalog.js";

export { type ParseQasmOptions, parseQasm } from "../../core/circuits/index.js";
export {
  type Choice,
  describePlugins,
  type ErrorCode,
  getDefaultRuntime,
  type JobControl,
  type JobOptions,
  KetworkError,
  type Logger,
  type LogLevel,
  type LogRecord,
  type LogSettings,
  type PluginDescription,
  Runtime,
  type RuntimeEvents,
  use,
} from "../../core/extension/index.js";
export { type Complex, type Edge, Graph, Tensor, type TensorKind, type TensorOptions } from "../../core/math/index.js";
