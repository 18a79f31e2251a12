import { KetworkError, showValue } from "../../extension/errors.js";
import { Circuit } from "../circuit.js";
import { Builder } from "./builder.js";
import { type BitReader, Trace } from "./trace.js";

/** A kernel with its arguments. Nothing has run yet: it is traced each time that it is executed. */
export class BoundKernel<Result = unknown> {
  /** @internal */
  constructor(readonly body: (k: Builder) => Result) {}

  /** Traces the kernel. One that calls `k.measure` has no single circuit, and is refused. */
  toCircuit(): Circuit {
    return toCircuit(this);
  }
}

/** Call it to bind its arguments. */
export type Kernel<Args extends readonly unknown[] = [], Result = unknown> = (...args: Args) => BoundKernel<Result>;

/** What can be executed. */
export type Program<Result = unknown> = BoundKernel<Result> | Circuit;

/** Those that the kernel being traced has bound and not run. In CUDA-Q, `sub(q)` alone would have run one. */
let unrunSubKernels: Set<BoundKernel> | undefined;

/** Makes a kernel from a synchronous function, which must do the same whenever its arguments and outcomes are. */
export function kernel<Args extends readonly unknown[], Result>(
  body: (k: Builder, ...args: Args) => Result,
): Kernel<Args, Result> {
  if (typeof body !== "function") {
    throw new KetworkError("INVALID_ARGUMENT", `kernel takes a function (k, ...args), but got ${showValue(body)}.`);
  }
  return (...args) => {
    const debts = unrunSubKernels;
    const bound: BoundKernel<Result> = new BoundKernel((k) => {
      debts?.delete(bound);
      return body(k, ...args);
    });
    debts?.add(bound);
    return bound;
  };
}

export function traceKernel<Result>(bound: BoundKernel<Result>, readBit: BitReader): Trace<Result> {
  const trace = new Trace<Result>(readBit);
  const outer = unrunSubKernels;
  const unrun = new Set<BoundKernel>();
  unrunSubKernels = unrun;
  try {
    trace.record(() => new Builder(trace).call(bound));
  } finally {
    unrunSubKernels = outer;
  }
  if (unrun.size === 0 || trace.isSuspended) return trace;
  const cause = "A sub-kernel was bound inside a kernel and never run: `sub(q)` alone adds no gate.";
  throw new KetworkError("INVALID_ARGUMENT", `${cause} Write k.call(sub(q)), at the place where it should run.`);
}

/** As much of a program as is known before anything is simulated. */
export interface Outline<Result = unknown> {
  /** The whole program; or, if there is a `liveKernel`, what comes before its first outcome. */
  readonly circuit: Circuit;
  /** A kernel that calls `k.measure`, and so must be traced beside a simulation. */
  readonly liveKernel?: BoundKernel<Result>;
  /** What any other kernel returned. */
  readonly result?: Result;
}

const readNothing: BitReader = () => undefined;

export function outlineOf<Result>(program: Program<Result>): Outline<Result> {
  if (program instanceof Circuit) return { circuit: program };
  if (!(program instanceof BoundKernel)) {
    const cure = typeof program === "function" ? " Bind a kernel by calling it, even if it has no arguments." : "";
    const message = `Expected a bound kernel or a Circuit, but got ${showValue(program)}.${cure}`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  const trace = traceKernel(program, readNothing);
  return { circuit: trace.toCircuit(), liveKernel: trace.isSuspended ? program : undefined, result: trace.result };
}

export function toCircuit(program: Program): Circuit {
  const { circuit, liveKernel } = outlineOf(program);
  if (!liveKernel) return circuit;
  const message = "A kernel that calls k.measure has no single circuit. Use k.mz where the outcome is not needed.";
  throw new KetworkError("UNSUPPORTED", message);
}
