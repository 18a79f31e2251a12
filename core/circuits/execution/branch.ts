import { type Job, KetworkError } from "../../extension/index.js";
import { conditionHolds, splitFinalMeasurements } from "../analysis.js";
import { refusalCode, widthRefusal } from "../capacity.js";
import type { Circuit } from "../circuit.js";
import { type BoundKernel, traceKernel } from "../kernels/kernel.js";
import type { Trace } from "../kernels/trace.js";
import type { MeasureOperation, Operation, ResetOperation, WhileOperation } from "../operations.js";
import type { SimulationState, StateOperation } from "../simulation-state.js";
import { intoZBasis, outOfZBasis, plainGate } from "./basis-change.js";
import type { Execution } from "./execute.js";
import { applyOperations } from "./state-steps.js";
import { perform, runSteps, runStepsAsync, type Step, type Steps } from "./steps.js";

const MAX_LOOP_ROUNDS = 1_000_000;

type Collapse = MeasureOperation | ResetOperation;

/** The outcome that one measurement or reset has on a branch. */
interface Decision {
  readonly operation: Collapse;
  readonly value: 0 | 1;
  readonly probability: number;
}

/** What the branches of one job share. */
export interface Tree<Value> {
  readonly execution: Execution<Value>;
  /** How much of a branch's weight goes to outcome 1. */
  split(weight: number, chanceOfOne: number): number;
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
 * One way through a program's measurements and resets. Every branch walks the program from its start, taking the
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
  #pending: StateOperation[] = [];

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
    for (const { operation, value } of this.#decisions) if ("bit" in operation) this.bits[operation.bit] = value;
    const trace = yield* perform({
      run: () => this.#traceLive(liveKernel),
      runAsync: (_, job) => this.#traceBySuspending(liveKernel, job),
    });
    return { circuit: trace.toCircuit(), result: trace.result, numSettled: trace.numSettled };
  }

  /** Simulates the rest but for the final measurements, which it returns. See `splitFinalMeasurements`. */
  *finish(
    { circuit, numSettled }: Traced<Value>,
    oncePerWire: boolean,
  ): Steps<{ state: SimulationState; finals: readonly MeasureOperation[] }> {
    const { operations } = circuit;
    const { body, finals } = splitFinalMeasurements(operations.slice(numSettled), oncePerWire);
    this.#numQubits = circuit.numQubits;
    if (this.#numWalked < numSettled) yield* this.#walk(operations.slice(this.#numWalked, numSettled));
    yield* this.#walk(body);
    if (this.#numDecided < this.#decisions.length) throw divergenceError();
    return { state: yield* this.#flush(this.#numDecided === 0 ? [0, 0.9] : undefined), finals };
  }

  /** Hands the state over to the caller, who must dispose of it. */
  releaseState(): void {
    this.#state = undefined;
  }

  dispose(): void {
    this.#state?.dispose();
    this.#state = undefined;
  }

  #traceLive(kernel: BoundKernel<Value>): Trace<Value> {
    return traceKernel(kernel, (bit, trace) => {
      if (this.bits[bit] === undefined) runSteps(this.#catchUp(trace));
      return this.bits[bit];
    });
  }

  /** A synchronous kernel cannot wait for a promise, so it is stopped at each new outcome and called again. */
  async #traceBySuspending(kernel: BoundKernel<Value>, job: Job): Promise<Trace<Value>> {
    for (;;) {
      const trace = traceKernel(kernel, (bit) => this.bits[bit]);
      if (!trace.isSuspended) return trace;
      await runStepsAsync(this.#catchUp(trace), job);
    }
  }

  *#catchUp({ numQubits, numBits, operations }: Trace): Steps<void> {
    this.#numQubits = numQubits;
    yield* this.#walk(operations.slice(this.#numWalked));
    this.#numWalked = operations.length;
    if (this.bits[numBits - 1] === undefined) throw divergenceError();
  }

  *#walk(operations: readonly Operation[]): Steps<void> {
    for (const operation of operations) {
      if (operation.kind === "measure") {
        this.#queue(intoZBasis(operation));
        this.bits[operation.bit] = yield* this.#collapse(operation);
        this.#queue(outOfZBasis(operation));
      } else if (operation.kind === "reset") {
        if (yield* this.#collapse(operation)) this.#queue([plainGate("x", operation.qubit)]);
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

  #queue(operations: readonly StateOperation[]): void {
    if (!this.#isSkipping) this.#pending.push(...operations);
  }

  *#flush(progress?: Step["progress"]): Steps<SimulationState> {
    const state = this.#widenedState();
    const operations = this.#pending;
    this.#pending = [];
    yield* applyOperations(state, operations, progress);
    return state;
  }

  #widenedState(): SimulationState {
    const { backend, backendName, qpuId } = this.#tree.execution;
    const refusal = widthRefusal(backend.capabilities, this.#numQubits);
    if (refusal !== undefined || !backend.createState) {
      const message = `The backend "${backendName}" ${refusal ?? "has no live state"}.`;
      throw new KetworkError(refusalCode(backend.capabilities, this.#numQubits), message);
    }
    this.#state ??= backend.createState(this.#numQubits, qpuId);
    if (this.#state.numQubits < this.#numQubits) this.#state.addQubits(this.#numQubits - this.#state.numQubits);
    return this.#state;
  }

  *#collapse(operation: Collapse): Steps<0 | 1> {
    const { qubit } = operation;
    const inherited = this.#decisions.at(this.#numDecided++);
    if (inherited && inherited.operation.qubit !== qubit) throw divergenceError();
    if (inherited && this.#isSkipping && this.#numDecided < this.#decisions.length) return inherited.value;
    this.#isSkipping = false;
    const state = yield* this.#flush();
    const { value, probability } = inherited ?? (yield* this.#decide(operation, state));
    yield {
      run: () => state.collapse(qubit, value, probability),
      runAsync: (control) => state.collapseAsync(qubit, value, probability, control),
    };
    return value;
  }

  *#decide(operation: Collapse, state: SimulationState): Steps<Decision> {
    const qubits = [operation.qubit];
    const chances = yield* perform({
      run: () => state.probabilities(qubits),
      runAsync: (control) => state.probabilitiesAsync(qubits, control),
    });
    const decide = (value: 0 | 1): Decision => ({ operation, value, probability: chances[value] });
    const ones = this.#tree.split(this.weight, chances[1] / (chances[0] + chances[1]));
    const weights = [this.weight - ones, ones];
    // Going on with the lighter side halves the weight at each split, which bounds the snapshots that wait.
    const heavier = weights[1] > weights[0] ? 1 : 0;
    const lighter = heavier ? 0 : 1;
    const taken = weights[lighter] > 0 ? lighter : heavier;
    if (taken === lighter) {
      const decisions = [...this.#decisions, decide(heavier)];
      const snapshot = this.#tree.hasRoomFor(state) ? yield* cloneIfItFits(state) : undefined;
      this.#tree.defer(new Branch(this.#tree, weights[heavier], decisions, snapshot));
    }
    const decision = decide(taken);
    this.weight = weights[taken];
    this.#decisions.push(decision);
    return decision;
  }
}

function* cloneIfItFits(state: SimulationState): Steps<SimulationState | undefined> {
  try {
    return yield* perform({ run: () => state.clone(), runAsync: (control) => state.cloneAsync(control) });
  } catch (error) {
    if (error instanceof KetworkError && error.code === "OUT_OF_MEMORY") return undefined;
    throw error;
  }
}

function divergenceError(): KetworkError {
  const cause = "The kernel did something else when it was called again with the same outcomes.";
  return new KetworkError("INVALID_ARGUMENT", `${cause} It must not depend on Math.random or on state that changes.`);
}
