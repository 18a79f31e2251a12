import type { NativeBuffer } from "../../core/comm/index.js";
import type {
  CompiledStep,
  ErrorScale,
  KroneckerTerm,
  OdeState,
  SlotProducts,
  StepScheme,
  Workspace,
  WorkspaceRequest,
} from "../../core/dynamics/index.js";
import { type Device, KetworkError } from "../../core/extension/index.js";
import type { SparseMatrix } from "../../core/math/index.js";
import { nativeBuffer } from "../comm/buffers.js";
import {
  APPLY,
  COMBINE,
  DISCARD,
  DOT,
  ERROR,
  encodeScheme,
  encodeSide,
  MAX_SUMMANDS,
  STEP,
  TRACE,
} from "./commands.js";
import type { DynamicsFunctions, WorkspaceHandle } from "./functions.js";

/** In nanoseconds. */
const COMMAND_COST = 200;
const STAGE_COST = 100;
const COMPILE_COST = 20_000;

/** Writes work down as commands, which the addon runs in one call. */
export class NativeWorkspace implements Workspace {
  readonly device: Device;
  readonly functions: DynamicsFunctions;
  readonly handle: WorkspaceHandle;
  results = new Float64Array(16);
  queuedCost = 0;
  #commands = new Float64Array(512);
  #length = 0;
  #numResults = 0;
  /** Of one pass over a state. */
  readonly #passCost: number;
  readonly #planes: readonly number[];
  /** By action. */
  readonly #applyCosts: number[] = [];
  #overflow?: OdeState;

  constructor(functions: DynamicsFunctions, device: Device, request: Omit<WorkspaceRequest, "device">) {
    const { rows, columns, isHermitian } = request;
    this.device = device;
    this.functions = functions;
    this.handle = functions.createWorkspace({ rows, columns, isHermitian, isSingle: request.precision === "single" });
    this.#planes = isHermitian ? [0] : [0, 1];
    this.#passCost = (rows * columns * (isHermitian ? 1 : 2)) / 10;
  }

  allocate(): OdeState {
    return { id: this.functions.allocate(this.handle) };
  }

  release(state: OdeState): void {
    this.#settle();
    this.functions.release(this.handle, state.id);
  }

  write(state: OdeState, data: Float64Array): void {
    this.#settle();
    this.functions.write(this.handle, state.id, data);
  }

  read(state: OdeState): Float64Array {
    this.#settle();
    return this.functions.read(this.handle, state.id);
  }

  memoryOf(state: OdeState, start: number, end: number): NativeBuffer[] {
    this.#settle();
    return this.#planes.map((plane) => nativeBuffer(this.functions.lendRows(this.handle, state.id, plane, start, end)));
  }

  compile(terms: readonly KroneckerTerm[], numSlots: number): number {
    const encoded = terms.map(({ slot, left, right }) => ({ slot, left: encodeSide(left), right: encodeSide(right) }));
    const action = this.functions.compile(this.handle, encoded, numSlots);
    const density = (side?: SparseMatrix) => (side ? side.count / side.size : 0);
    const passes = terms.reduce((sum, { left, right }) => sum + density(left) + density(right), 1);
    this.#applyCosts[action] = (passes * this.#passCost) / 2;
    this.queuedCost += COMPILE_COST;
    return action;
  }

  discard(action: number): void {
    const at = this.#begin(DISCARD, 1, 0);
    this.#commands[at] = action;
  }

  combine(out: OdeState, weights: ArrayLike<number>, states: readonly OdeState[]): void {
    if (weights.length > MAX_SUMMANDS) {
      this.combine(out, ...this.#shorten(weights, states));
      return;
    }
    const at = this.#begin(COMBINE, 2 + 2 * weights.length, weights.length * this.#passCost);
    this.#commands[at] = out.id;
    this.#writeSummands(at + 1, weights, states);
  }

  apply(out: OdeState, input: OdeState, action: number, coefficients: Float64Array, accumulates: boolean): void {
    const at = this.#begin(APPLY, 4 + coefficients.length, this.#applyCosts[action]);
    const commands = this.#commands;
    commands[at] = out.id;
    commands[at + 1] = input.id;
    commands[at + 2] = accumulates ? 1 : 0;
    commands[at + 3] = action;
    for (let n = 0; n < coefficients.length; n++) commands[at + 4 + n] = coefficients[n];
  }

  measureDot(left: OdeState, right: OdeState): number {
    const at = this.#begin(DOT, 2, 2 * this.#passCost);
    this.#commands[at] = left.id;
    this.#commands[at + 1] = right.id;
    return this.#reserveResults(2);
  }

  measureError(weights: ArrayLike<number>, states: readonly OdeState[], scale: ErrorScale): number {
    if (weights.length > MAX_SUMMANDS) return this.measureError(...this.#shorten(weights, states), scale);
    const at = this.#begin(ERROR, 5 + 2 * weights.length, weights.length * this.#passCost);
    const commands = this.#commands;
    commands[at] = scale.before.id;
    commands[at + 1] = scale.after.id;
    commands[at + 2] = scale.rtol;
    commands[at + 3] = scale.atol;
    this.#writeSummands(at + 4, weights, states);
    return this.#reserveResults(1);
  }

  measureTrace(input: OdeState, action: number, coefficients: Float64Array): number {
    const at = this.#begin(TRACE, 2 + coefficients.length, 0);
    this.#commands[at] = input.id;
    this.#commands[at + 1] = action;
    this.#commands.set(coefficients, at + 2);
    return this.#reserveResults(2);
  }

  compileStep(scheme: StepScheme, action: number, products: SlotProducts): CompiledStep {
    const { numStates, stages, errors } = scheme;
    const number = this.functions.compileScheme(this.handle, encodeScheme(scheme, products));
    const passes = [...stages.map(({ sum }) => sum), ...errors].flat().length + stages.length;
    const cost = stages.length * (STAGE_COST + this.#applyCosts[action]) + passes * this.#passCost;
    return (attempt, sources) => {
      const { states } = attempt;
      const at = this.#begin(STEP, 6 + numStates + sources.length, cost);
      const commands = this.#commands;
      commands[at] = number;
      commands[at + 1] = action;
      commands[at + 2] = attempt.length;
      commands[at + 3] = attempt.knowsFirstSlope ? 1 : 0;
      commands[at + 4] = attempt.rtol;
      commands[at + 5] = attempt.atol;
      for (let n = 0; n < numStates; n++) commands[at + 6 + n] = states[n].id;
      commands.set(sources, at + 6 + numStates);
      return this.#reserveResults(errors.length);
    };
  }

  run(): Float64Array {
    const length = this.#length;
    this.#clear();
    this.functions.run(this.handle, this.#commands, length, this.results);
    return this.results;
  }

  /** Empties the queue, for the caller to run. */
  takeQueue(): { readonly commands: Float64Array; readonly numResults: number } {
    const queue = { commands: this.#commands.subarray(0, this.#length), numResults: this.#numResults };
    this.#clear();
    return queue;
  }

  [Symbol.dispose](): void {
    this.functions.disposeWorkspace(this.handle);
  }

  #clear(): void {
    this.#length = 0;
    this.#numResults = 0;
    this.queuedCost = 0;
  }

  #settle(): void {
    if (this.#length > 0) this.run();
  }

  /** Makes room for a command, and returns where its operands go. */
  #begin(command: number, numOperands: number, cost: number): number {
    const at = this.#length;
    this.#length += 1 + numOperands;
    if (this.#length > this.#commands.length) {
      const longer = new Float64Array(2 * this.#length);
      longer.set(this.#commands);
      this.#commands = longer;
    }
    this.#commands[at] = command;
    this.queuedCost += COMMAND_COST + cost;
    return at + 1;
  }

  #reserveResults(count: number): number {
    this.#numResults += count;
    if (this.#numResults > this.results.length) this.results = new Float64Array(2 * this.#numResults);
    return this.#numResults - count;
  }

  /** Ends the command. A state with a weight of zero is not read. */
  #writeSummands(start: number, weights: ArrayLike<number>, states: readonly OdeState[]): void {
    if (weights.length > states.length) {
      const message = `Each weight needs a state, but got ${weights.length} weights and ${states.length} states.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    const commands = this.#commands;
    let at = start + 1;
    for (let n = 0; n < weights.length; n++) {
      if (weights[n] === 0) continue;
      commands[at++] = states[n].id;
      commands[at++] = weights[n];
    }
    commands[start] = (at - start - 1) / 2;
    this.#length = at;
  }

  /** The same sum, with its first summands added up ahead. */
  #shorten(weights: ArrayLike<number>, states: readonly OdeState[]): [number[], OdeState[]] {
    this.#overflow ??= this.allocate();
    const all = Array.from(weights);
    this.combine(this.#overflow, all.slice(0, MAX_SUMMANDS), states);
    return [
      [1, ...all.slice(MAX_SUMMANDS)],
      [this.#overflow, ...states.slice(MAX_SUMMANDS)],
    ];
  }
}
