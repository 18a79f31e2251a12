import { z } from "zod";
import { checkOptions, KetworkError, showValue } from "../../extension/index.js";
import { isWholeNumber, range } from "../../math/integers.js";
import { inverseOf } from "../inverse.js";
import { type Channel, ReadoutError } from "../noise/channel.js";
import type { Control, MeasureOperation } from "../operations.js";
import { type ComplexData, readComplexData } from "./complex-data.js";
import { type Controls, GateMethods, listOf, NONE, type Qubit, type Qubits, toControls } from "./gate-methods.js";
import type { Trace } from "./trace.js";

/** A bound kernel, or a function that uses the same `k`. */
export type SubKernel<Result = unknown> = { readonly body: (k: Builder) => Result } | ((k: Builder) => Result);

export interface MeasureOptions {
  readonly register?: string;
  readonly readout?: ReadoutError;
}

const measureSchema = z.object({ register: z.string().optional(), readout: z.instanceof(ReadoutError).optional() });

/** Anything but an object stands for the register's name. */
function readMeasureOptions(options: string | MeasureOptions | undefined): MeasureOptions {
  if (typeof options !== "object" || options === null || Array.isArray(options)) return { register: options as string };
  return checkOptions(measureSchema, options, "A measurement");
}

/** A state that a single-precision simulation made is off by this much, and is scaled back to norm 1. */
const NORM_DRIFT = 1e-4;

function renormalize(amplitudes: Float64Array): Float64Array {
  const norm = Math.sqrt(amplitudes.reduce((sum, part) => sum + part * part, 0));
  return Math.abs(norm - 1) < NORM_DRIFT ? amplitudes.map((part) => part / norm) : amplitudes;
}

/** The `k` that a kernel is given. */
export class Builder extends GateMethods {
  readonly #trace: Trace;

  /** @internal */
  constructor(trace: Trace) {
    super(trace);
    this.#trace = trace;
  }

  /** A new qubit in |0>. */
  qubit(): Qubit {
    return this.#trace.allocate(1)[0];
  }

  /** New qubits in |0>. */
  qubits(count: number): Qubit[] {
    return this.#trace.allocate(count);
  }

  /** New qubits in a normalized state of 2^n amplitudes, the first of them the least significant. */
  qubitsFrom(state: ComplexData): Qubit[] {
    const amplitudes = renormalize(readComplexData(state, "k.qubitsFrom"));
    const count = Math.log2(amplitudes.length / 2);
    if (!isWholeNumber(count, 1)) {
      const message = `k.qubitsFrom needs 2, 4, 8 or more amplitudes, a power of 2, but got ${amplitudes.length / 2}.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    const qubits = this.#trace.allocate(count);
    this.#trace.add({ kind: "initialize", amplitudes, targets: [...qubits] });
    return qubits;
  }

  /** A control that lets the gate act where the qubit is 0. */
  open(qubit: Qubit): Control {
    return { qubit, value: 0 };
  }

  /** A unitary matrix as a textbook writes it: the first target is the most significant. */
  unitary(matrix: ComplexData, targets: Qubits, name = "unitary"): void {
    const data = readComplexData(matrix, "k.unitary");
    this.#trace.add({ kind: "unitary", name, matrix: data, targets: listOf(targets), controls: NONE });
  }

  /** exp(+i angle P), where letter `n` of `word` acts on `targets[n]`. */
  expPauli(angle: number, targets: Qubits, word: string): void {
    this.#trace.add({ kind: "exp-pauli", angle, word, targets: listOf(targets), controls: NONE });
  }

  /** exp(angle (T - T†)), where T turns the 0s and 1s of `word` into their opposites, with a sign for each Z. */
  excitation(angle: number, targets: Qubits, word: string): void {
    this.#trace.add({ kind: "excitation", angle, word, targets: listOf(targets), controls: NONE });
  }

  reset(...targets: [Qubits, ...Qubits[]]): void {
    for (const qubit of targets.flatMap(listOf)) this.#trace.add({ kind: "reset", qubit });
  }

  /** Applies a channel here. One on a single qubit acts on each target. */
  noise(channel: Channel, targets: Qubits): void {
    if (channel instanceof ReadoutError) {
      const message = "A readout error belongs to a measurement. Write k.mz(qubits, { readout }).";
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    const places = channel?.numQubits === 1 ? listOf(targets).map((qubit) => [qubit]) : [listOf(targets)];
    for (const place of places) this.#trace.add({ kind: "channel", channel, targets: place });
  }

  /** Separates layers in a drawing, and in the depth. Without targets it spans all qubits so far. */
  barrier(...targets: Qubits[]): void {
    const qubits = targets.length > 0 ? targets.flatMap(listOf) : range(this.#trace.numQubits);
    this.#trace.add({ kind: "barrier", targets: qubits });
  }

  /**
   * Records a measurement in the X basis: 0 for |+>. Each one adds a bit to the results, and to a register if named.
   */
  mx(targets: Qubits, options?: string | MeasureOptions): void {
    this.#measure("x", targets, options);
  }

  my(targets: Qubits, options?: string | MeasureOptions): void {
    this.#measure("y", targets, options);
  }

  mz(targets: Qubits, options?: string | MeasureOptions): void {
    this.#measure("z", targets, options);
  }

  /** As `mz`, and returns the outcome, true for 1. The kernel is then called once for each distinct branch. */
  measure(target: Qubit, options?: string | MeasureOptions): boolean;
  measure(targets: readonly Qubit[], options?: string | MeasureOptions): boolean[];
  measure(targets: Qubits, options?: string | MeasureOptions): boolean | boolean[] {
    const outcomes = this.#measure("z", targets, options).map((bit) => this.#trace.read(bit));
    return Array.isArray(targets) ? outcomes : outcomes[0];
  }

  /** Runs a sub-kernel here, and returns what it returns. */
  call<Result>(subKernel: SubKernel<Result>): Result {
    const body = typeof subKernel === "function" ? subKernel : subKernel?.body;
    if (typeof body !== "function") {
      const message = `Expected a bound kernel or a function, but got ${showValue(subKernel)}.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    const result = body(this);
    if (result instanceof Promise) {
      // It will fail at its next use of `k`, and the error below has already said why.
      result.catch(() => {});
      throw new KetworkError("INVALID_ARGUMENT", "A kernel cannot be async. Await what it needs, and pass that in.");
    }
    if (typeof (result as { body?: unknown } | undefined)?.body === "function") {
      const message = "A bound kernel was returned, and would never run. Pass it on as it is, or to k.call.";
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    return result;
  }

  /** Runs a sub-kernel only where the controls hold. */
  control(controls: Controls, subKernel: SubKernel): void {
    const added = toControls(controls);
    this.#trace.rewriteBlock(
      () => this.call(subKernel),
      (block) => block.map((step) => ("controls" in step ? { ...step, controls: [...added, ...step.controls] } : step)),
    );
  }

  /** Runs the inverse of a sub-kernel. */
  adjoint(subKernel: SubKernel): void {
    this.#trace.rewriteBlock(
      () => this.call(subKernel),
      (block) => block.reverse().map((step) => ("controls" in step ? inverseOf(step) : step)),
    );
  }

  #measure(basis: MeasureOperation["basis"], targets: Qubits, options: string | MeasureOptions | undefined): number[] {
    const { register, readout } = readMeasureOptions(options);
    return listOf(targets).map((qubit) => this.#trace.measure(basis, qubit, register, readout));
  }
}
