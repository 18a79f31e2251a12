import type { NativeBuffer } from "../comm/index.js";
import { type Device, type DeviceChoice, defineExtensionPoint, type JobControl } from "../extension/index.js";
import type { Precision } from "../math/precision.js";
import type { SparseMatrix } from "../math/sparse-matrix.js";

/** A state in an engine's memory. Only the engine can look inside it. */
export interface OdeState {
  /** The engine's own number for it. */
  id: number;
}

/** To an engine a state is a matrix: a density matrix, or a state vector with its low modes along each row. */
export interface WorkspaceRequest {
  readonly rows: number;
  readonly columns: number;
  /** Every state is Hermitian and every action keeps it so. Its real numbers are then Re + Im, one for each element. */
  readonly isHermitian: boolean;
  readonly precision: Precision;
  readonly device: DeviceChoice;
}

/** Adds `coefficient * left[r, r'] * right[c, c'] * in[r', c']` to `out[r, c]`. A missing side is the identity. */
export interface KroneckerTerm {
  /** Which of the action's coefficients it has. */
  readonly slot: number;
  readonly left?: SparseMatrix;
  readonly right?: SparseMatrix;
}

/** Each real number of an error counts in units of `atol + rtol * max(|before|, |after|)`. */
export interface ErrorScale {
  readonly before: OdeState;
  readonly after: OdeState;
  readonly rtol: number;
  readonly atol: number;
}

/** A step's length times a weighted sum of slopes. */
export type SlopeSum = readonly { readonly state: number; readonly weight: number }[];

/** `slope` becomes the derivative at `input`. Then `out` becomes `base` plus `sum`, unless that is empty. */
export interface StepStage {
  /** When it is evaluated, as a share of the step. */
  readonly node: number;
  /** The stage does not write to it, so an engine can do the derivative and the sum in one pass. */
  readonly input: number;
  /** Whether the input is itself a slope. The derivative is then multiplied by the step's length. */
  readonly isPower: boolean;
  readonly slope: number;
  readonly out: number;
  readonly base: number;
  readonly sum: SlopeSum;
}

/** The arithmetic of an explicit Runge-Kutta step, on numbered states. It leads from state 0 to `result`. */
export interface StepScheme {
  readonly numStates: number;
  readonly stages: readonly StepStage[];
  readonly result: number;
  /** At most two, which are measured at the end as by `measureError`. */
  readonly errors: readonly SlopeSum[];
}

/** What changes from one use of a scheme to the next. */
export interface StepAttempt {
  /** By the scheme's numbers. */
  readonly states: readonly OdeState[];
  readonly length: number;
  /** Whether the first stage's slope is already in its place. */
  readonly knowsFirstSlope: boolean;
  readonly rtol: number;
  readonly atol: number;
}

/** Each slot of an action as a product of complex numbers, its sources. */
export interface SlotProducts {
  readonly numSources: number;
  /** For each slot its factors: twice the number of the source, plus one if it is conjugated. */
  readonly slots: readonly (readonly number[])[];
}

/** Queues a step, given the sources of each stage in turn. Its errors stand one after the other. */
export type CompiledStep = (attempt: StepAttempt, sources: Float64Array) => number;

/**
 * States of one shape, and the actions on them. Arithmetic is queued until the next run. A `measure` method returns
 * where its value will then stand in `results`; a complex value takes two places. Coefficients are interleaved.
 */
export interface Arithmetic extends Disposable {
  readonly device: Device;
  readonly results: Float64Array;
  /** Roughly how many nanoseconds the queued work takes. */
  readonly queuedCost: number;

  /** Zeros. */
  allocate(): OdeState;
  release(state: OdeState): void;
  /** Row-major and interleaved. */
  write(state: OdeState, data: Float64Array): void;
  compile(terms: readonly KroneckerTerm[], numSlots: number): number;
  /** Frees an action once the work before this call is done. */
  discard(action: number): void;

  /** `out` becomes the sum of `weights[n] * states[n]`, and may be one of them. */
  combine(out: OdeState, weights: ArrayLike<number>, states: readonly OdeState[]): void;
  apply(out: OdeState, input: OdeState, action: number, coefficients: Float64Array, accumulates: boolean): void;
  /** Conjugates `left`. */
  measureDot(left: OdeState, right: OdeState): number;
  /** The root mean square of a combination, as scaled. */
  measureError(weights: ArrayLike<number>, states: readonly OdeState[], scale: ErrorScale): number;
  /** The trace of an action's result. */
  measureTrace(input: OdeState, action: number, coefficients: Float64Array): number;
  /** A whole step as one command. That spares a small system the calls above, and a large one passes over memory. */
  compileStep?(scheme: StepScheme, action: number, products: SlotProducts): CompiledStep;
}

/** Arithmetic on states that this process holds whole. */
export interface Workspace extends Arithmetic {
  read(state: OdeState): Float64Array;
  /** Rows `start` to `end` as they are stored, which is alike in all workspaces of one shape and precision. */
  memoryOf(state: OdeState, start: number, end: number): NativeBuffer[];
  run(): Float64Array;
}

export interface DynamicsEngine {
  createWorkspace(request: WorkspaceRequest): Workspace;
  /** Runs the queues of several of its workspaces, side by side. */
  run(workspaces: readonly Workspace[]): void;
  runAsync(workspaces: readonly Workspace[], control: JobControl): Promise<void>;
}

/** Core's algorithms ask for "native". */
export const dynamicsEngines = defineExtensionPoint<DynamicsEngine>({
  name: "dynamicsEngines",
  noun: "dynamics engine",
});
