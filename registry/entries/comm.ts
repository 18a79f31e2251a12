import "../catalog.js";

export {
  COMMUNICATOR,
  type CommChoice,
  type CommData,
  type CommLink,
  type CommOptions,
  Communicator,
  commPlugins,
  type ElementType,
  getCommunicator,
  type NativeBuffer,
  type ReduceOp,
  type ReduceOptions,
  type RootOptions,
  type SplitOptions,
} from "../../core/comm/index.js";
export { allocateBuffer, type BufferOptions } from "../../native/comm/buffers.js";
export type { ExternalCommOptions, MpiOptions } from "../../plugins/comm/index.js";
