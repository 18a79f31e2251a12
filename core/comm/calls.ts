import { z } from "zod";
import { checkOptions, type JobControl, jobOptions, refuseArgument, showValue } from "../extension/index.js";
import { isIndex } from "../math/integers.js";
import type { Channel } from "./channel.js";
import * as collectives from "./collectives.js";
import { NativeBuffer } from "./native-buffer.js";
import { type ElementType, elementArrays, type ReduceOp, reduce, reduceOps } from "./reduce.js";
import { type CommData, checkData, Region } from "./region.js";
import { transfer } from "./transfer.js";
import { allGatherValues, broadcastValue, serialize } from "./values.js";
import type { Waits } from "./waiting.js";

export interface RootOptions {
  /** The rank that has the data, or that gets the result; 0 by default. */
  readonly root?: number;
}

export interface ReduceOptions {
  /** "sum" by default. Integers wrap around, and a NaN wins over any number. */
  readonly op?: ReduceOp;
  /** What a `NativeBuffer` holds. A typed array says so itself. */
  readonly type?: ElementType;
}

export interface SplitOptions {
  /** Orders the ranks of the new communicator; ties keep their order. */
  readonly key?: number;
}

/** An operation with its arguments checked, before anything is sent. */
export interface Call<Result> {
  readonly waits: Waits<Result>;
  readonly control: JobControl;
}

export interface Caller {
  readonly channel: Channel;
  readonly isAsync: boolean;
}

const NO_OPTIONS = Object.freeze({});

/** Makes the checker of an operation's options. Every option is optional, so that a call without any skips zod. */
function optionsOf<Shape extends z.ZodRawShape>(shape: Shape) {
  const plain = z.object(shape);
  const async = z.object({ ...shape, signal: jobOptions.signal, onProgress: jobOptions.onProgress });
  return (name: string, { isAsync }: Caller, given: unknown) => {
    const options = given === undefined ? NO_OPTIONS : checkOptions(isAsync ? async : plain, given, name);
    return options as z.output<typeof plain> & JobControl;
  };
}

const root = z.int().min(0).optional();
const reduction = {
  op: z.enum(reduceOps).optional(),
  type: z.enum(Object.keys(elementArrays) as ElementType[]).optional(),
};
const noOptions = optionsOf({});
const rootOptions = optionsOf({ root });
const allReduceOptions = optionsOf(reduction);
const reduceOptions = optionsOf({ ...reduction, root });
const splitOptions = optionsOf({ key: z.number().optional() });

function checkRank({ channel }: Caller, rank: number, name: string): number {
  if (isIndex(rank, channel.size)) return rank;
  return refuseArgument(`\`${name}\` must be a rank from 0 to ${channel.size - 1}, but got ${showValue(rank)}.`);
}

function checkOtherRank(caller: Caller, rank: number, name: string): number {
  if (checkRank(caller, rank, name) !== caller.channel.rank) return rank;
  return refuseArgument(`\`${name}\` must be another rank, but rank ${rank} named itself.`);
}

function regionOf(data: CommData | undefined, name: string): Region {
  checkData(data, name);
  return new Region(data as CommData);
}

function elementTypeOf(data: CommData, given: ElementType | undefined): ElementType {
  if (data instanceof NativeBuffer) {
    if (!given) return refuseArgument('To reduce a NativeBuffer, say what it holds, as in { type: "float64" }.');
    if (data.byteLength % elementArrays[given].BYTES_PER_ELEMENT === 0) return given;
    return refuseArgument(`A buffer of ${data.byteLength} bytes holds no whole number of ${given} elements.`);
  }
  const name = data[Symbol.toStringTag];
  const type = (Object.keys(elementArrays) as ElementType[]).find((key) => elementArrays[key].name === name);
  if (type && (given ?? type) === type) return type;
  return refuseArgument(`A ${name} cannot be reduced${given ? ` as ${given}` : ""}.`);
}

function gatherTarget({ channel }: Caller, own: Region, target: CommData | undefined): Region {
  const whole = regionOf(target, "target");
  const { rank, size } = channel;
  if (whole.byteLength !== size * own.byteLength) {
    refuseArgument(
      `\`target\` must hold ${size} times the ${own.byteLength} bytes of \`data\`, but holds ${whole.byteLength}.`,
    );
  }
  if (own.overlaps(whole) && !own.isSame(whole.part(rank * own.byteLength, (rank + 1) * own.byteLength))) {
    refuseArgument("`data` must be apart from `target`, or be exactly this rank's part of it.");
  }
  return whole;
}

/** Each turns a method's arguments into its operation, for the plain and the Async form alike. */
export const calls = {
  barrier(caller: Caller, options: unknown): Call<void> {
    return { control: noOptions("barrier", caller, options), waits: collectives.barrier(caller.channel) };
  },

  broadcast(caller: Caller, data: CommData, options: unknown): Call<void> {
    const control = rootOptions("broadcast", caller, options);
    const root = checkRank(caller, control.root ?? 0, "root");
    return { control, waits: collectives.broadcast(caller.channel, regionOf(data, "data"), root) };
  },

  allReduce(caller: Caller, data: CommData, options: unknown): Call<void> {
    const control = allReduceOptions("allReduce", caller, options);
    const region = regionOf(data, "data");
    const type = elementTypeOf(data, control.type);
    return { control, waits: reduce(caller.channel, region, { op: control.op ?? "sum", type, keepsResult: true }) };
  },

  reduce(caller: Caller, data: CommData, options: unknown): Call<void> {
    const control = reduceOptions("reduce", caller, options);
    const region = regionOf(data, "data");
    const type = elementTypeOf(data, control.type);
    const keepsResult = checkRank(caller, control.root ?? 0, "root") === caller.channel.rank;
    return { control, waits: reduce(caller.channel, region, { op: control.op ?? "sum", type, keepsResult }) };
  },

  allGather(caller: Caller, data: CommData, target: CommData, options: unknown): Call<void> {
    const control = noOptions("allGather", caller, options);
    const own = regionOf(data, "data");
    return { control, waits: collectives.allGather(caller.channel, own, gatherTarget(caller, own, target)) };
  },

  gather(caller: Caller, data: CommData, target: CommData | undefined, options: unknown): Call<void> {
    const control = rootOptions("gather", caller, options);
    const root = checkRank(caller, control.root ?? 0, "root");
    const own = regionOf(data, "data");
    const whole = root === caller.channel.rank ? gatherTarget(caller, own, target) : undefined;
    return { control, waits: collectives.gather(caller.channel, own, whole, root) };
  },

  broadcastValue<Value>(caller: Caller, value: Value | undefined, options: unknown): Call<Value> {
    const control = rootOptions("broadcastValue", caller, options);
    const root = checkRank(caller, control.root ?? 0, "root");
    const bytes = root === caller.channel.rank ? serialize(value) : undefined;
    return { control, waits: broadcastValue(caller.channel, bytes, root) };
  },

  allGatherValues<Value>(caller: Caller, value: Value, options: unknown): Call<Value[]> {
    const control = noOptions("allGatherValues", caller, options);
    return { control, waits: allGatherValues(caller.channel, serialize(value)) };
  },

  exchange(caller: Caller, peer: number, send: CommData, receive: CommData, options: unknown): Call<void> {
    const control = noOptions("exchange", caller, options);
    const [out, into] = [regionOf(send, "send"), regionOf(receive, "receive")];
    if (out.overlaps(into) && !out.isSame(into)) {
      refuseArgument("`send` and `receive` must be apart, or the very same range.");
    }
    if (checkRank(caller, peer, "peer") === caller.channel.rank && out.byteLength !== into.byteLength) {
      refuseArgument(`A rank that exchanges with itself cannot put ${out.byteLength} bytes into ${into.byteLength}.`);
    }
    return { control, waits: collectives.exchange(caller.channel, peer, out, into) };
  },

  send(caller: Caller, data: CommData, to: number, options: unknown): Call<void> {
    const control = noOptions("send", caller, options);
    const out = { region: regionOf(data, "data"), peer: checkOtherRank(caller, to, "to") };
    return { control, waits: transfer(caller.channel, out) };
  },

  receive(caller: Caller, data: CommData, from: number, options: unknown): Call<void> {
    const control = noOptions("receive", caller, options);
    const into = { region: regionOf(data, "data"), peer: checkOtherRank(caller, from, "from") };
    return { control, waits: transfer(caller.channel, undefined, into) };
  },

  split(caller: Caller, color: number, options: unknown): Call<Channel> {
    const control = splitOptions("split", caller, options);
    if (!Number.isSafeInteger(color)) refuseArgument(`\`color\` must be an integer, but got ${showValue(color)}.`);
    return { control, waits: collectives.split(caller.channel, color, control.key ?? 0) };
  },
};
