export type { ReduceOptions, RootOptions, SplitOptions } from "./calls.js";
export { Communicator, communicatorOver, singleRank } from "./communicator.js";
export {
  type JobDescription,
  joinJob,
  joinJobAsync,
  type SharedJob,
  shareJob,
  shareJobSync,
  shareOf,
} from "./job.js";
export { type CommLink, pieceBytesOption } from "./link.js";
export { NativeBuffer } from "./native-buffer.js";
export {
  COMMUNICATOR,
  type CommChoice,
  type CommOptions,
  commOption,
  commPlugins,
  getCommunicator,
  resolveComm,
} from "./point.js";
export type { ElementType, ReduceOp } from "./reduce.js";
export type { CommData } from "./region.js";
export { DEFAULT_PIECE_BYTES, type Message, type Place, type Wire } from "./wire.js";
