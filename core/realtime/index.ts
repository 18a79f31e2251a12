export {
  type ControllerParameter,
  Parameter,
  type ParameterDirection,
  type ParameterOptions,
  type ParameterValue,
  type ServerParameter,
} from "./control/parameter.js";
export { ParameterTable, type ParameterTableOptions, type TableValues } from "./control/parameter-table.js";
export type { Readout } from "./control/readout.js";
export { SimulatedController } from "./control/simulated-controller.js";
export type { ControllerTable, ServerTable } from "./control/table-ends.js";
export { type Correction, connectToDecoder, type RemoteDecoder } from "./decoding/remote-decoder.js";
export { type DecodingServer, type DecodingTally, type ServeDecoderOptions, serveDecoder } from "./decoding/server.js";
export { type ConnectOptions, connect } from "./link/connect.js";
export type { Inbox } from "./link/inbox.js";
export type { Link, Side } from "./link/link.js";
export { type Listener, listen } from "./link/listen.js";
export type { Outbox } from "./link/outbox.js";
export {
  definePacket,
  type FieldType,
  type Packet,
  type PacketFields,
  type PacketInput,
  type PacketType,
} from "./link/packet.js";
export { type StreamEnd, streamEnds } from "./link/session.js";
export { type Direction, defineStream, type Stream, type StreamDefinition } from "./link/stream.js";
export {
  type BufferLayout,
  type Connection,
  type ConnectionEvents,
  type PacketReceiver,
  type PacketSender,
  Transport,
  type TransportAddress,
  type TransportChoice,
  type TransportListener,
  type TransportOptions,
  transports,
} from "./link/transport.js";
export type { BlockOptions, WaitOptions } from "./link/wait.js";
export { type ConvolutionMode, type FftOutput, streamFunctions } from "./results/functions.js";
export type { ResultItem } from "./results/items.js";
export type { ResultStream } from "./results/result-stream.js";
export { Results, type ResultsOptions } from "./results/results.js";
export type { SavedResult } from "./results/saved-result.js";
export type { AdcSource, ResultSource, TimedStream } from "./results/sources.js";
