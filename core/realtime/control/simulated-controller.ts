import { Execution, optionSchemas } from "../../circuits/execution/execute.js";
import { explore } from "../../circuits/execution/explore.js";
import { currentTarget, openBackend } from "../../circuits/execution/platform.js";
import {
  Backend,
  type BackendCapabilities,
  type Circuit,
  type ExecutionOptions,
  type Program,
  type SimulationState,
} from "../../circuits/index.js";
import { type Outline, outlineOf } from "../../circuits/kernels/kernel.js";
import { noisyCircuit } from "../../circuits/noise/add-noise.js";
import { State } from "../../circuits/results/state.js";
import { joinJob, type SharedJob } from "../../comm/index.js";
import {
  checkOptions,
  type JobControl,
  KetworkError,
  type Resolved,
  runJob,
  runSteps,
  runStepsAsync,
  type Steps,
} from "../../extension/index.js";
import { Random, randomSeed } from "../../math/index.js";
import { Readout } from "./readout.js";

const schemas = optionSchemas({});
const jobSchema = schemas.async.pick({ signal: true, onProgress: true });

/** Stands in for a backend, and gives every program the state that the one before it left. */
class LiveBackend extends Backend {
  readonly capabilities: BackendCapabilities;
  readonly inner: Resolved<Backend>;
  /** For an inner backend that several ranks share. */
  readonly job?: SharedJob;
  state?: SimulationState;
  readonly #simulator: Backend;
  /** The controller, and each state that was copied from it. */
  #users = 1;

  constructor(inner: Resolved<Backend>, seed: number | undefined) {
    super();
    const { instance } = inner;
    this.inner = inner;
    this.capabilities = instance.capabilities;
    this.job = instance.comm && joinJob(instance.comm, { name: "SimulatedController", seed });
    this.#simulator = (this.job && instance.withComm?.(this.job.comm)) ?? instance;
  }

  override createState(numQubits: number, qpuId: number): SimulationState {
    this.state ??= this.#simulator.createState?.(numQubits, qpuId);
    if (this.state) return this.state;
    throw new KetworkError("UNSUPPORTED", `The backend "${this.inner.name}" has no live state. Choose a simulator.`);
  }

  copyOf(state: SimulationState): State {
    const origin = { backend: this.inner.name, rank: this.job?.comm.rank ?? 0, numRanks: this.job?.comm.size ?? 1 };
    const copy = new State(state.clone(), origin, () => this.leave());
    this.#users++;
    return copy;
  }

  leave(): void {
    if (--this.#users === 0) this.inner.release();
  }
}

/**
 * Runs one program after another on the same qubits, as a controller does between the answers of its server. Qubit `n`
 * of every program is the controller's qubit `n`, which is |0> when it is first used.
 */
export class SimulatedController implements Disposable {
  readonly #options: ExecutionOptions;
  #random: Random;
  #live?: LiveBackend;
  #status: "ready" | "busy" | "broken" | "disposed" = "ready";

  constructor(options?: ExecutionOptions) {
    const checked = checkOptions(schemas.plain, options, "SimulatedController");
    this.#options = { ...checked, backend: checked.backend ?? currentTarget(), noise: checked.noise?.clone() };
    this.#random = new Random(checked.seed ?? randomSeed());
  }

  /** The name of the backend, which is chosen for the first program. */
  get backend(): string | undefined {
    return this.#live?.inner.name;
  }

  /** As many as the widest program since the last reset had. */
  get numQubits(): number {
    return this.#live?.state?.numQubits ?? 0;
  }

  /** Runs one shot of a program. Its measurements collapse the state. */
  run<Value>(program: Program<Value>): Readout<Value> {
    return runSteps(this.#steps(this.#prepare(program)));
  }

  async runAsync<Value>(program: Program<Value>, options?: JobControl): Promise<Readout<Value>> {
    const control = { ...checkOptions(jobSchema, options, "runAsync"), runtime: this.#options.runtime };
    return runJob("runAsync", control, (job) => runStepsAsync(this.#steps(this.#prepare(program)), job));
  }

  /** A copy of the state as it is now. */
  getState(): State {
    this.#requireReady();
    if (this.#live?.state) return this.#live.copyOf(this.#live.state);
    throw new KetworkError("INVALID_ARGUMENT", "The controller has no qubits yet. Run a program first.");
  }

  /** Drops the state, so that the next program starts from |0...0>. The random numbers go on. */
  reset(): void {
    if (this.#status === "broken") this.#status = "ready";
    this.#requireReady();
    this.#dropState();
  }

  /** If a program is running, the memory is freed when it ends. */
  dispose(): void {
    const wasIdle = this.#status === "ready" || this.#status === "broken";
    this.#status = "disposed";
    if (wasIdle) this.#free();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #requireReady(): void {
    if (this.#status === "ready") return;
    if (this.#status === "disposed") throw new KetworkError("DISPOSED", "This controller was disposed of.");
    if (this.#status === "busy") throw new KetworkError("BUSY", "The controller is running a program. Await it first.");
    throw new KetworkError("INVALID_ARGUMENT", "The state was lost when a program stopped half-way. Call reset().");
  }

  /** Whatever fails here leaves the state as it was. */
  #prepare<Value>(program: Program<Value>): Execution<Value> {
    this.#requireReady();
    const outline = outlineOf(program);
    this.#requireFreshQubits(outline.circuit);
    const live = this.#backendFor(outline);
    const backend = { name: live.inner.name, instance: live, release() {} };
    return new Execution(outline, backend, { ...this.#options, seed: this.#random.seed() }, false);
  }

  /** Unlike a lone program, a round need not have every custom gate that the noise model names. */
  #backendFor({ circuit, liveKernel }: Outline): LiveBackend {
    if (circuit.numQubits === 0) {
      throw new KetworkError("INVALID_ARGUMENT", "The program has no qubits. k.qubits(count) gives the controller's.");
    }
    const { backend = currentTarget(), noise, runtime, qpuId = 0 } = this.#options;
    const workload = {
      circuit: noisyCircuit(circuit, noise),
      isPartial: liveKernel !== undefined,
      needsState: true,
      hasNoiseModel: noise !== undefined,
      shots: 1,
    };
    const accepting = openBackend(this.#live?.inner.instance ?? backend, workload, { runtime, qpuId });
    if (this.#live) return this.#live;
    this.#live = new LiveBackend(accepting, this.#options.seed);
    if (this.#live.job) this.#random = new Random(this.#live.job.seed);
    return this.#live;
  }

  #requireFreshQubits({ operations }: Circuit, used = this.numQubits): void {
    if (!operations.some((step) => step.kind === "initialize" && step.targets.some((qubit) => qubit < used))) return;
    const message = `k.qubitsFrom needs untouched qubits, and an earlier program had the first ${used}. Call reset().`;
    throw new KetworkError("INVALID_QUBIT", message);
  }

  *#steps<Value>(execution: Execution<Value>): Steps<Readout<Value>> {
    const readouts: Readout<Value>[] = [];
    const used = this.numQubits;
    const checkFresh = (circuit: Circuit): void => this.#requireFreshQubits(circuit, used);
    this.#status = "busy";
    try {
      yield* explore(execution, 1, function* (branch, { circuit, result }) {
        checkFresh(circuit);
        // With every operation settled, the last measurements are made too, and not left to be drawn.
        yield* branch.finish({ circuit, numSettled: circuit.operations.length }, false);
        branch.releaseState();
        readouts.push(new Readout(circuit, branch.bits, result as Value));
      });
      return readouts[0];
    } catch (error) {
      this.#live?.job?.leave(error);
      throw error;
    } finally {
      this.#finish(readouts.length > 0);
    }
  }

  #finish(isWhole: boolean): void {
    if (!isWhole) this.#dropState();
    if (this.#status === "disposed") this.#free();
    else this.#status = isWhole ? "ready" : "broken";
  }

  #dropState(): void {
    this.#live?.state?.dispose();
    if (this.#live) this.#live.state = undefined;
  }

  #free(): void {
    this.#dropState();
    this.#live?.leave();
    this.#live = undefined;
  }
}
