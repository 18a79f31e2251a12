import { z } from "zod";
import { checkOptions, type JobOptions, jobOptions, KetworkError, runJob } from "../../core/extension/index.js";
import { type Inbox, type Outbox, type PacketFields, type StreamEnd, streamEnds } from "../../core/realtime/index.js";
import { CudaDomain } from "../../native/cuda.js";
import { awaitNativeJob } from "../../native/job.js";
import type { RingKernels } from "../../native/realtime/loader.js";
import { type Peer, RingReceiver, RingSender } from "./ring.js";
import { Segment } from "./segment.js";

/** Two rings in shared memory, laid out as `ketwork_ring.cuh` expects. */
export interface RingLoan {
  readonly incoming: Int32Array;
  readonly outgoing: Int32Array;
  /** Aborted when the link ends, with the error as its reason. */
  readonly signal: AbortSignal;
}

export interface SumOnGpuOptions extends JobOptions {
  /** How many packets each reply adds up. */
  readonly packetsPerReply: number;
  readonly replies: number;
}

/** A GPU cannot wake a peer that sleeps, so the host does, this often. */
const NUDGE_MS = 1;

const count = z
  .int()
  .min(1)
  .max(2 ** 32 - 1);
const sumSchema = z.object({ ...jobOptions, packetsPerReply: count, replies: count });

function ringOf<Ring>(box: object, kind: new (...args: never[]) => Ring): { end: StreamEnd<unknown>; ring: Ring } {
  const end = streamEnds.get(box);
  const ring = end?.use();
  if (end && ring instanceof kind) return { end, ring };
  const message = 'Rings are lent by an inbox and an outbox, in this order, of a "shared-memory" link.';
  throw new KetworkError(end ? "UNSUPPORTED" : "INVALID_ARGUMENT", message);
}

/** Lends the rings of two streams to native code, such as a CUDA kernel, until `work` settles. */
export async function lendRings<In extends PacketFields, Out extends PacketFields, Result>(
  inbox: Inbox<In>,
  outbox: Outbox<Out>,
  work: (loan: RingLoan) => Result | Promise<Result>,
): Promise<Result> {
  const [incoming, outgoing] = [ringOf(inbox, RingReceiver), ringOf(outbox, RingSender)];
  const lent = [incoming, outgoing];
  inbox.release();
  const ending = new AbortController();
  const timer = setInterval(() => {
    for (const { end, ring } of lent) {
      if (end.session.hasEnded) ending.abort(end.session.endError(`The loan of ${end.label} was cut short`));
      else ring.peer.nudge();
    }
  }, NUDGE_MS);
  for (const { end } of lent) end.busyWith = "A loan of its ring";
  try {
    return await work({ incoming: incoming.ring.memory, outgoing: outgoing.ring.memory, signal: ending.signal });
  } catch (error) {
    throw ending.signal.aborted ? ending.signal.reason : error;
  } finally {
    clearInterval(timer);
    for (const { end, ring } of lent) {
      end.busyWith = undefined;
      ring.resume();
      ring.peer.nudge();
    }
  }
}

function trySum(kernels: RingKernels): true | string {
  const layouts = [1, 2].map((id) => ({ id, isOutgoing: true, words: 2, capacity: 2 }));
  const nobody: Peer = { hasLeft: () => false, nudge() {}, checkPulse() {} };
  const segment = Segment.create(layouts);
  try {
    segment.removeName();
    const [requests, replies] = segment.rings;
    const sender = new RingSender(requests, layouts[0], nobody);
    for (const packet of [Int32Array.of(3, -40), Int32Array.of(500, 7)]) sender.trySend(packet);
    kernels.sumPackets(requests, replies, 2, 1);
    const receiver = new RingReceiver(replies, layouts[1], nobody);
    const sum = new Int32Array(2);
    if (receiver.has(1)) receiver.read(0, sum);
    return sum.join() === "503,-33" || `it summed two packets to ${sum}, and not to 503,-33.`;
  } finally {
    segment.close();
  }
}

const gpuRings = new CudaDomain<RingKernels>("realtime", trySum);

function requireSummable(incoming: PacketFields, outgoing: PacketFields): void {
  const [own, other] = [incoming, outgoing].map((fields) => Object.values(fields).join(" "));
  if (own === other && !own.includes("bool")) return;
  const rule = "sumOnGpu needs two packets with the same int and fixed fields";
  throw new KetworkError("INVALID_ARGUMENT", `${rule}, but got "${own}" and "${other}".`);
}

/** Runs a resident CUDA kernel that answers every `packetsPerReply` packets with their sum, field by field. */
export async function sumOnGpu<In extends PacketFields, Out extends PacketFields>(
  inbox: Inbox<In>,
  outbox: Outbox<Out>,
  options: SumOnGpuOptions,
): Promise<void> {
  const { packetsPerReply, replies, ...control } = checkOptions(sumSchema, options, "sumOnGpu");
  await runJob("sumOnGpu", control, (job) =>
    lendRings(inbox, outbox, ({ incoming, outgoing, signal }) => {
      requireSummable(inbox.stream.packet.fields, outbox.stream.packet.fields);
      const kernels = gpuRings.require();
      return awaitNativeJob(() => kernels.sumPacketsAsync(incoming, outgoing, packetsPerReply, replies), {
        signal: job.signal ? AbortSignal.any([job.signal, signal]) : signal,
        onProgress: job.onProgress,
      });
    }),
  );
}
