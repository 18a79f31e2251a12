import { z } from "zod";
import type { SharedJob } from "../../comm/index.js";
import {
  getDefaultRuntime,
  type Job,
  type JobControl,
  jobOptions,
  KetworkError,
  type Resolved,
  type Runtime,
  runJob,
  runSteps,
  runStepsAsync,
  runtimeOption,
  type Steps,
} from "../../extension/index.js";
import { Random, randomSeed } from "../../math/random.js";
import { Backend, type BackendChoice } from "../backend.js";
import { type Outline, outlineOf, type Program } from "../kernels/kernel.js";
import { noisyCircuit } from "../noise/add-noise.js";
import { NoiseModel } from "../noise/noise-model.js";
import type { Origin } from "../results/origin.js";
import { currentTarget, openBackend } from "./platform.js";
import { enqueue } from "./qpu-queue.js";
import { ranksOf, runTogether, runTogetherAsync } from "./share.js";

export interface ExecutionOptions {
  /** By default the one given to `setTarget`, or else `KETWORK_BACKEND`, or else "auto". */
  readonly backend?: BackendChoice;
  readonly noise?: NoiseModel;
  /** An integer from 0 to 2^53 - 1. Without one, every call draws its own. */
  readonly seed?: number;
  /** Which of the backend's QPUs runs the job; 0 by default. */
  readonly qpuId?: number;
  readonly runtime?: Runtime;
}

const commonOptions = {
  backend: z.custom<BackendChoice>().optional(),
  noise: z.instanceof(NoiseModel, { error: "expected a NoiseModel" }).optional(),
  seed: z.int().min(0).optional(),
  qpuId: z.int().min(0).optional(),
  runtime: runtimeOption,
};

type Schemas<Own extends z.ZodRawShape> = {
  readonly plain: z.ZodObject<Own & typeof commonOptions>;
  readonly async: z.ZodObject<Own & typeof commonOptions & typeof jobOptions>;
};

/** The schemas of a primitive's two forms, from the options that are its own. */
export function optionSchemas<Own extends z.ZodRawShape>(own: Own): Schemas<Own> {
  return {
    plain: z.object({ ...own, ...commonOptions }),
    async: z.object({ ...own, ...commonOptions, ...jobOptions }),
  };
}

/** One call of a primitive: a program, and the backend that has accepted it. */
export class Execution<Value = unknown> {
  /** Without the channels of `noise`, which are added as it runs. */
  readonly outline: Outline<Value>;
  readonly noise?: NoiseModel;
  backend: Backend;
  readonly backendName: string;
  readonly qpuId: number;
  /** Whether the answer must not rest on drawn errors. */
  readonly isExact: boolean;
  readonly givenSeed?: number;
  /** Whether the result will hold a branch's state. */
  keepsState = false;
  #random?: Random;
  #release?: () => void;
  #branchWeight = 0;
  #weightedDiscards = 0;

  constructor(
    outline: Outline<Value>,
    backend: Resolved<Backend>,
    { qpuId = 0, seed, noise }: ExecutionOptions,
    isExact: boolean,
  ) {
    this.noise = noise?.clone();
    this.isExact = isExact;
    this.outline = outline;
    this.backend = backend.instance;
    this.backendName = backend.name;
    this.qpuId = qpuId;
    this.givenSeed = seed;
    this.#release = backend.release;
  }

  /** The source of all the job's randomness. Both forms draw from it in the same order. */
  get random(): Random {
    this.#random ??= new Random(this.givenSeed ?? randomSeed());
    return this.#random;
  }

  /** Starts a part of the job whose draws must not depend on which other parts this process has done. */
  reseed(seed: number): void {
    this.#random = new Random(seed);
  }

  /** What a result says of how it was made, once all branches are done. */
  get origin(): Origin {
    const { comm, capabilities } = this.backend;
    const origin = { backend: this.backendName, rank: comm?.rank ?? 0, numRanks: comm?.size ?? 1 };
    if (!capabilities.truncates) return origin;
    return { ...origin, discardedWeight: this.#weightedDiscards / (this.#branchWeight || 1) };
  }

  /** Goes on with the seed and the communicator that the backend's ranks have agreed on. */
  join({ comm, seed }: SharedJob): void {
    this.#random = new Random(seed);
    this.backend = this.backend.withComm?.(comm) ?? this.backend;
  }

  /** Counts a finished branch, whose weight is its shots or its probability. */
  addBranch(weight: number, discardedWeight = 0): void {
    this.#branchWeight += weight;
    this.#weightedDiscards += weight * discardedWeight;
  }

  /** Keeps the backend open for a result that outlives the call, and returns the function that releases it. */
  keepBackend(): () => void {
    const release = this.#release;
    this.#release = undefined;
    return () => release?.();
  }

  close(): void {
    this.#release?.();
  }
}

export interface Primitive<Value, Result> {
  readonly name: string;
  /** Whether it needs a live state for every program, and not only for a kernel with `k.measure`. */
  readonly needsState: boolean;
  /** Absent if its answer is exact. */
  readonly shots?: number;
  /** What ranks that share the job must agree on, besides the program and the shots. */
  readonly inputs?: Readonly<Record<string, unknown>>;
  steps(execution: Execution<Value>): Steps<Result>;
  /** Releases a result that the caller will never see, because the job was aborted as it ended. */
  discard?(result: Result): void;
}

/** The backend that accepts this program. The caller releases it. */
export function openWorkload(
  { circuit, liveKernel }: Outline,
  choice: BackendChoice,
  { needsState, shots }: Pick<Primitive<unknown, unknown>, "needsState" | "shots">,
  { runtime, noise, qpuId = 0 }: ExecutionOptions,
): Resolved<Backend> {
  if (circuit.numQubits === 0) {
    throw new KetworkError("INVALID_ARGUMENT", "The program has no qubits. A kernel gets them from k.qubits(count).");
  }
  const isPartial = liveKernel !== undefined;
  const workload = {
    circuit: noise && !isPartial ? noise.applyTo(circuit) : noisyCircuit(circuit, noise),
    isPartial,
    needsState: needsState || isPartial,
    hasNoiseModel: noise !== undefined,
    shots,
  };
  return openBackend(choice, workload, { runtime, qpuId });
}

function open<Value>(
  program: Program<Value>,
  choice: BackendChoice,
  primitive: Primitive<Value, unknown>,
  options: ExecutionOptions,
): Execution<Value> {
  const outline = outlineOf(program);
  return new Execution(
    outline,
    openWorkload(outline, choice, primitive, options),
    options,
    primitive.shots === undefined,
  );
}

export function execute<Value, Result>(
  primitive: Primitive<Value, Result>,
  program: Program<Value>,
  options: ExecutionOptions,
): Result {
  const execution = open(program, options.backend ?? currentTarget(), primitive, options);
  try {
    const ranks = ranksOf(execution);
    const work = (): Result => runSteps(primitive.steps(execution));
    return ranks ? runTogether(ranks, primitive, execution, work) : work();
  } finally {
    execution.close();
  }
}

/** The program is traced before this returns, so the caller may go on to change a kernel's arguments. */
export async function executeAsync<Value, Result>(
  primitive: Primitive<Value, Result>,
  program: Program<Value>,
  options: ExecutionOptions & JobControl,
): Promise<Result> {
  const choice = options.backend ?? currentTarget();
  const execution = open(program, choice, primitive, options);
  let result: Result | undefined;
  try {
    const owner = choice instanceof Backend ? choice : (options.runtime ?? getDefaultRuntime());
    const qpu = `${execution.backendName} ${execution.qpuId}`;
    const name = `${primitive.name}Async`;
    const work = async (job: Job): Promise<Result> => {
      result = await runStepsAsync(primitive.steps(execution), job);
      return result;
    };
    const ranks = ranksOf(execution);
    if (!ranks) return await runJob(name, options, (job) => enqueue(owner, qpu, job.signal, () => work(job)));
    // An aborted rank still keeps its turn and meets the others, or they would wait for it.
    return await enqueue(owner, qpu, undefined, () =>
      runTogetherAsync(ranks, primitive, execution, options, () => runJob(name, options, work)),
    );
  } catch (error) {
    if (result !== undefined) primitive.discard?.(result);
    throw error;
  } finally {
    execution.close();
  }
}
