import {
  type Job,
  KetworkError,
  perform,
  runSteps,
  runStepsAsync,
  type Step,
  type Steps,
} from "../../extension/index.js";
import type { PauliWords } from "../../operators/pauli-words.js";
import { conditionHolds, hasNoise, splitFinalMeasurements } from "../analysis.js";
import { noiseRefusal } from "../backend.js";
import { refusalCode, widthRefusal } from "../capacity.js";
import type { Circuit } from "../circuit.js";
import { type BoundKernel, traceKernel } from "../kernels/kernel.js";
import type { Trace } from "../kernels/trace.js";
import { coneOf, splitByCone } from "../light-cone.js";
import type { MixedOperation } from "../mixed-state.js";
import { addNoise } from "../noise/add-noise.js";
import { channels } from "../noise/channels.js";
import type { ChannelOperation, MeasureOperation, Operation, ResetOperation, WhileOperation } from "../operations.js";
import type { SimulationState } from "../simulation-state.js";
import { intoZBasis, outOfZBasis, plainGate } from "./basis-change.js";
import type { Execution } from "./execute.js";
import { channelFork, collapseFork, errorOperations, type Fork, shareOut, type Way } from "./forks.js";
import { ReplayPacer } from "./replay-pacer.js";
import { compareSkippedGates } from "./share.js";
import { applyOperations, cloneState } from "./state-steps.js";

const MAX_LOOP_ROUNDS = 1_000_000;

/** On a smaller state, running a gate takes less time than finding out that it is not needed. */
const LEAST_BYTES_FOR_CONE = 2 ** 17;

type ToDraw = (finals: readonly MeasureOperation[]) => readonly MeasureOperation[];

/** The way that a branch takes at one measurement, reset or channel, whose first qubit is `qubit`. */
interface Decision extends Way {
  readonly qubit: number;
}

/** Resetting a density matrix needs no outcome. */
const RESET = channels.amplitudeDamping(1);

/** What the branches of one job share. */
export interface Tree<Value> {
  readonly execution: Execution<Value>;
  /** How much of a branch's weight goes to an outcome that has this chance. */
  split(weight: number, chance: number): number;
  /** Whether one more snapshot of this state may wait. */
  hasRoomFor(state: SimulationState): boolean;
  /** Takes a branch that has split off, to be followed later. */
  defer(branch: Branch<Value>): void;
}

/** A branch's whole program. */
export interface Traced<Value> {
  readonly circuit: Circuit;
  readonly result?: Value;
  /** The operations up to the last `k.measure`, of which none can be put off to the end. */
  readonly numSettled: number;
}

/**
 * One way through a program's measurements, resets and errors. Every branch walks it from its start, taking the
 * decisions that it inherited and then making its own. With a snapshot, which is the state just before the last
 * inherited decision, it simulates nothing until there; without one, it replays all that.
 */
export class Branch<Value = unknown> {
  /** Shots, or a probability. It falls as other branches split off. */
  weight: number;
  /** The classical bits so far, with holes. */
  readonly bits: number[] = [];
  readonly #tree: Tree<Value>;
  readonly #decisions: Decision[];
  #numDecided = 0;
  #numWalked = 0;
  #numQubits = 0;
  #state?: SimulationState;
  #isSkipping: boolean;
  /** Gates wait here until a measurement needs them, so that the backend can fuse them. */
  #pending: MixedOperation[] = [];

  constructor(tree: Tree<Value>, weight: number, decisions: Decision[] = [], snapshot?: SimulationState) {
    this.weight = weight;
    this.#tree = tree;
    this.#decisions = decisions;
    this.#state = snapshot;
    this.#isSkipping = snapshot !== undefined;
  }

  /** Before the branch is followed, this is its snapshot. */
  get state(): SimulationState | undefined {
    return this.#state;
  }

  /** Finds this branch's program, simulating only as far as the kernel's `k.measure` calls need. */
  *trace(): Steps<Traced<Value>> {
    const { circuit, liveKernel, result } = this.#tree.execution.outline;
    if (!liveKernel) return { circuit, result, numSettled: 0 };
    // A kernel writes each bit once, so the inherited outcomes can be read before the walk reaches them.
    for (const { record } of this.#decisions) if (record) this.bits[record.bit] = record.value;
    const trace = yield* perform({
      run: () => this.#traceLive(liveKernel, () => true),
      runAsync: (_, job) => this.#traceBySuspending(liveKernel, job),
    });
    return { circuit: trace.toCircuit(), result: trace.result, numSettled: trace.numSettled };
  }

  /**
   * Simulates the rest but for the final measurements; see `splitFinalMeasurements`. Given those, `toDraw` names the
   * measurements that the caller will draw. Their channels are applied, and they come back with their readout errors.
   */
  *finish(
    traced: Traced<Value>,
    oncePerWire: boolean,
    toDraw?: ToDraw,
  ): Steps<{ state: SimulationState; finals: readonly MeasureOperation[] }> {
    const finals = yield* this.#walkToEnd(traced, oncePerWire, toDraw);
    return { state: yield* this.#flushLast(), finals };
  }

  /** Like `finish`, but the state is good only for the expectations of `words`. */
  *finishFor(traced: Traced<Value>, words: PauliWords): Steps<SimulationState> {
    yield* this.#walkToEnd(traced, false);
    const { execution } = this.#tree;
    const { bytesFor, truncates } = execution.backend.capabilities;
    if (bytesFor && !truncates && bytesFor(this.#numQubits) >= LEAST_BYTES_FOR_CONE) {
      const cone = coneOf(words, this.#numQubits, execution.noise !== undefined);
      const { inside, outside } = splitByCone(this.#pending, cone, this.#numQubits);
      yield* compareSkippedGates(execution, outside);
      this.#pending = inside;
    }
    return yield* this.#flushLast();
  }

  /** Hands the state over to the caller, who must dispose of it. */
  releaseState(): void {
    this.#state = undefined;
  }

  dispose(): void {
    this.#state?.dispose();
    this.#state = undefined;
  }

  *#walkToEnd(
    { circuit, numSettled }: Traced<Value>,
    oncePerWire: boolean,
    toDraw?: ToDraw,
  ): Steps<readonly MeasureOperation[]> {
    const { operations } = circuit;
    const { body, finals } = splitFinalMeasurements(operations.slice(numSettled), oncePerWire);
    this.#numQubits = circuit.numQubits;
    if (this.#numWalked < numSettled) yield* this.#walk(this.#noisy(operations.slice(this.#numWalked, numSettled)));
    yield* this.#walk(this.#noisy(body));
    const ending = this.#noisy(toDraw?.(finals) ?? []);
    yield* this.#walk(ending.filter((operation) => operation.kind !== "measure"));
    const drawn = ending.filter((operation) => operation.kind === "measure");
    if (hasNoise(drawn)) this.#checkTakesNoise(false);
    if (this.#numDecided < this.#decisions.length) throw divergenceError();
    return drawn;
  }

  /** The kernel is suspended at the first new outcome for which it may not block. */
  #traceLive(kernel: BoundKernel<Value>, mayBlock: (soFar: Trace) => boolean): Trace<Value> {
    return traceKernel(kernel, (bit, trace) => {
      if (this.bits[bit] === undefined && mayBlock(trace)) runSteps(this.#catchUp(trace));
      return this.bits[bit];
    });
  }

  async #traceBySuspending(kernel: BoundKernel<Value>, job: Job): Promise<Trace<Value>> {
    const pacer = new ReplayPacer();
    for (;;) {
      pacer.startCall();
      const trace = this.#traceLive(kernel, (soFar) =>
        pacer.hasTimeFor(soFar.operations.length - this.#numWalked, soFar),
      );
      if (!trace.isSuspended) return trace;
      await pacer.timeWait(trace, () => runStepsAsync(this.#catchUp(trace), job));
    }
  }

  *#catchUp({ numQubits, numBits, operations }: Trace): Steps<void> {
    this.#numQubits = numQubits;
    yield* this.#walk(this.#noisy(operations.slice(this.#numWalked)));
    this.#numWalked = operations.length;
    if (this.bits[numBits - 1] === undefined) throw divergenceError();
  }

  #noisy(operations: readonly Operation[]): readonly Operation[] {
    return addNoise(operations, this.#tree.execution.noise);
  }

  get #isMixed(): boolean {
    return this.#tree.execution.backend.capabilities.noise === "exact";
  }

  /** A kernel may place noise after its first `k.measure`, which the backend had no chance to refuse. */
  #checkTakesNoise(needsExactChannel: boolean): void {
    const { backend, backendName } = this.#tree.execution;
    const refusal = noiseRefusal(backend.capabilities, needsExactChannel);
    if (refusal !== undefined) throw new KetworkError("UNSUPPORTED", `The backend "${backendName}" ${refusal}.`);
  }

  *#walk(operations: readonly Operation[]): Steps<void> {
    for (const operation of operations) {
      if (operation.kind === "measure") {
        yield* this.#measure(operation);
      } else if (operation.kind === "reset") {
        yield* this.#reset(operation);
      } else if (operation.kind === "channel") {
        yield* this.#disturb(operation);
      } else if (operation.kind === "if") {
        yield* this.#walk(conditionHolds(operation.condition, this.bits) ? operation.body : operation.otherwise);
      } else if (operation.kind === "while") {
        yield* this.#loop(operation);
      } else if (!this.#isSkipping) {
        this.#pending.push(operation);
      }
    }
  }

  *#loop({ condition, body }: WhileOperation): Steps<void> {
    for (let round = 0; conditionHolds(condition, this.bits); round++) {
      if (round === MAX_LOOP_ROUNDS) {
        const message = `A while loop has not ended after ${MAX_LOOP_ROUNDS} rounds. Check that its body can end it.`;
        throw new KetworkError("LIMIT_EXCEEDED", message);
      }
      yield* this.#walk(body);
      if (!this.#isSkipping) yield* this.#flush();
    }
  }

  #queue(operations: readonly MixedOperation[]): void {
    if (!this.#isSkipping) this.#pending.push(...operations);
  }

  *#flush(progress?: Step["progress"]): Steps<SimulationState> {
    const state = this.#widenedState();
    const operations = this.#pending;
    this.#pending = [];
    yield* applyOperations(state, operations, progress);
    return state;
  }

  #flushLast(): Steps<SimulationState> {
    return this.#flush(this.#numDecided === 0 ? [0, 0.9] : undefined);
  }

  #widenedState(): SimulationState {
    const { backend, backendName, qpuId, keepsState } = this.#tree.execution;
    const refusal = widthRefusal(backend.capabilities, this.#numQubits);
    if (refusal !== undefined || !backend.createState) {
      const message = `The backend "${backendName}" ${refusal ?? "has no live state"}.`;
      throw new KetworkError(refusalCode(backend.capabilities, this.#numQubits), message);
    }
    this.#state ??= backend.createState(this.#numQubits, qpuId, !keepsState);
    if (this.#state.numQubits < this.#numQubits) this.#state.addQubits(this.#numQubits - this.#state.numQubits);
    return this.#state;
  }

  *#measure(operation: MeasureOperation): Steps<void> {
    if (operation.readout) this.#checkTakesNoise(false);
    this.#queue(intoZBasis(operation));
    const { value, record } = yield* this.#collapse(operation);
    this.bits[operation.bit] = record?.value ?? value;
    this.#queue(outOfZBasis(operation));
  }

  *#reset(operation: ResetOperation): Steps<void> {
    if (this.#isMixed) this.#queue([{ kind: "channel", channel: RESET, targets: [operation.qubit] }]);
    else if ((yield* this.#collapse(operation)).value === 1) this.#queue([plainGate("x", operation.qubit)]);
  }

  *#disturb(operation: ChannelOperation): Steps<void> {
    this.#checkTakesNoise(this.#tree.execution.isExact);
    if (this.#isMixed) this.#queue([operation]);
    else this.#queue(errorOperations(operation, yield* this.#decide(operation.targets[0], channelFork(operation))));
  }

  *#collapse(operation: MeasureOperation | ResetOperation): Steps<Decision> {
    const decision = yield* this.#decide(operation.qubit, collapseFork(operation));
    if (this.#isSkipping) return decision;
    const state = yield* this.#flush();
    const { qubit, probability } = decision;
    const value = decision.value as 0 | 1;
    yield {
      run: () => state.collapse(qubit, value, probability),
      runAsync: (control) => state.collapseAsync(qubit, value, probability, control),
    };
    return decision;
  }

  *#decide(qubit: number, fork: Fork): Steps<Decision> {
    const inherited = this.#decisions.at(this.#numDecided++);
    if (inherited && inherited.qubit !== qubit) throw divergenceError();
    if (this.#numDecided >= this.#decisions.length) this.#isSkipping = false;
    if (inherited) return inherited;
    if (typeof fork !== "function") return yield* this.#split(qubit, fork);
    const state = yield* this.#flush();
    return yield* this.#split(qubit, yield* fork(state), state);
  }

  /** Going on with the lightest way halves the weight at each split, which bounds the snapshots that wait. */
  *#split(qubit: number, ways: readonly Way[], state?: SimulationState): Steps<Decision> {
    const tree = this.#tree;
    const [lightest, ...others] = shareOut(this.weight, ways, tree.split)
      .flatMap((weight, index) => (weight > 0 ? { weight, decision: { ...ways[index], qubit } } : []))
      .sort((a, b) => a.weight - b.weight);
    for (const { weight, decision } of others.reverse()) {
      const snapshot = state && tree.hasRoomFor(state) ? yield* cloneIfItFits(state) : undefined;
      tree.defer(new Branch(tree, weight, [...this.#decisions, decision], snapshot));
    }
    this.weight = lightest.weight;
    this.#decisions.push(lightest.decision);
    return lightest.decision;
  }
}

function* cloneIfItFits(state: SimulationState): Steps<SimulationState | undefined> {
  try {
    return yield* cloneState(state);
  } catch (error) {
    if (error instanceof KetworkError && error.code === "OUT_OF_MEMORY") return undefined;
    throw error;
  }
}

function divergenceError(): KetworkError {
  const cause = "The kernel did something else when it was called again with the same outcomes.";
  return new KetworkError("INVALID_ARGUMENT", `${cause} It must not depend on Math.random or on state that changes.`);
}
