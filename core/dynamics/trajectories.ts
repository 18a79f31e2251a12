import { z } from "zod";
import { type CommChoice, commOption, resolveComm, type SharedJob, shareJob, shareOf } from "../comm/index.js";
import { checkOptions, type Job, KetworkError, runJob, showValue } from "../extension/index.js";
import { deriveSeed, Random } from "../math/random.js";
import { sizeOfSpace } from "../operators/embed.js";
import { Operator } from "../operators/operator.js";
import { type Integrator, integrators } from "./integration/integrator.js";
import { type IntegrationOptions, integrationOptions, operatorSchema } from "./options.js";
import { batchWidth, SharedProgress } from "./progress.js";
import { readSchedule } from "./schedule.js";
import { Simulation, stageFor } from "./simulation.js";
import { evolvedInputs } from "./spread/agreement.js";
import { readState } from "./states.js";
import { driftOf, SuperOperator } from "./super-operator.js";
import { type QuantumJump, TrajectoryRunner } from "./trajectory.js";

export interface TrajectoryOptions extends IntegrationOptions {
  readonly observables?: readonly Operator[];
  /** 500 by default. */
  readonly trajectories?: number;
  readonly seed?: number;
  /** The most trajectories in memory at once. */
  readonly maxBatchSize?: number;
  /** The ranks that share the trajectories. */
  readonly comm?: CommChoice;
}

export interface TrajectoryResult {
  readonly times: Float64Array;
  /** The means of the real parts, by observable and then by time. */
  readonly expectations: Float64Array[];
  readonly imaginaryParts: Float64Array[];
  /** Of `expectations`; NaN after a single trajectory. */
  readonly standardErrors: Float64Array[];
  /** By trajectory. */
  readonly jumps: QuantumJump[][];
  readonly seed: number;
  readonly integrator: string;
}

const schema = z.object({
  ...integrationOptions,
  observables: z.array(operatorSchema).default([]),
  trajectories: z.int().min(1).max(1e8).default(500),
  seed: z.int().min(0).optional(),
  maxBatchSize: z.int().min(1).optional(),
  comm: commOption,
});

/** Ranks hand each other their samples in rounds, which hold about this many numbers from each rank. */
const NUMBERS_IN_A_ROUND = 2 ** 18;

/** Running means and variances. Samples are added in order of number, so the rounding is always the same. */
class Moments {
  readonly means: Float64Array;
  readonly #squares: Float64Array;
  #count = 0;

  constructor(length: number) {
    this.means = new Float64Array(length);
    this.#squares = new Float64Array(length);
  }

  add(sample: Float64Array): void {
    this.#count++;
    for (let n = 0; n < sample.length; n++) {
      const deviation = sample[n] - this.means[n];
      this.means[n] += deviation / this.#count;
      this.#squares[n] += deviation * (sample[n] - this.means[n]);
    }
  }

  standardErrors(): Float64Array {
    return this.#squares.map((sum) => Math.sqrt(sum / (this.#count - 1) / this.#count));
  }
}

async function sampleTrajectories(
  hamiltonian: Operator,
  settings: z.output<typeof schema>,
  integrator: Integrator,
  { comm, seed }: SharedJob,
  job: Job,
): Promise<Omit<TrajectoryResult, "integrator">> {
  const times = readSchedule(settings.schedule);
  const initial = readState(settings.initialState, settings.dimensions);
  if (initial.isMixed) {
    const message = "A trajectory starts from a state vector. Use `evolve` for a density matrix.";
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  const map = SuperOperator.leftMultiply(driftOf(hamiltonian, settings.collapseOperators));
  const [collapses, observables] = [settings.collapseOperators, settings.observables].map((operators) =>
    operators.map(SuperOperator.leftMultiply),
  );
  const stage = stageFor(settings.runtime, job);
  const progress = new SharedProgress(job, settings.trajectories / comm.size, times);
  const moments = new Moments(2 * observables.length * times.length);
  const jumps: QuantumJump[][] = [];
  const simulations: Simulation[] = [];
  const runners: TrajectoryRunner[] = [];
  const makeRunner = (): TrajectoryRunner => {
    const details = { startTime: times[0], others: [...collapses, ...observables] };
    const simulation = new Simulation(stage, { map, isMixed: false, isHermitian: false }, settings, details);
    simulations.push(simulation);
    return new TrajectoryRunner(simulation, { ...settings, collapses, observables, initial, integrator, times });
  };
  const width = settings.maxBatchSize ?? batchWidth(sizeOfSpace(settings.dimensions));
  const roundLength = comm.size * Math.max(width, Math.floor(NUMBERS_IN_A_ROUND / (moments.means.length + 1)));
  try {
    for (let first = 0; first < settings.trajectories; first += roundLength) {
      const { start, end } = shareOf(Math.min(roundLength, settings.trajectories - first), comm);
      const own = new Array<Awaited<ReturnType<TrajectoryRunner["run"]>>>(end - start);
      await stage.lockstep.run(own.length, width, async (n, lane) => {
        runners[lane] ??= makeRunner();
        own[n] = await runners[lane].run(new Random(deriveSeed(seed, first + start + n)), progress.forMember());
      });
      const round = comm.size === 1 ? own : (await comm.allGatherValuesAsync(own, { signal: job.signal })).flat();
      for (const trajectory of round) {
        moments.add(trajectory.values);
        jumps.push(trajectory.jumps);
      }
    }
  } finally {
    for (const simulation of simulations) simulation[Symbol.dispose]();
  }
  const rowsOf = (values: Float64Array, part: number) =>
    observables.map((_, n) => times.map((_, point) => values[2 * (point * observables.length + n) + part]));
  return {
    times,
    expectations: rowsOf(moments.means, 0),
    imaginaryParts: rowsOf(moments.means, 1),
    standardErrors: rowsOf(moments.standardErrors(), 0),
    jumps,
    seed,
  };
}

/** Solves a Lindblad equation as the mean over state vectors that jump at random, and so needs no density matrix. */
export async function evolveTrajectories(hamiltonian: Operator, options: TrajectoryOptions): Promise<TrajectoryResult> {
  if (!(hamiltonian instanceof Operator)) {
    const message = `evolveTrajectories takes a Hamiltonian operator, but got ${showValue(hamiltonian)}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  const settings = checkOptions(schema, options, "evolveTrajectories");
  const { seed } = settings;
  const comm = resolveComm(settings.comm, settings.runtime);
  const { trajectories, maxBatchSize, initialState, dimensions } = settings;
  const agreed = comm.size > 1 && evolvedInputs([hamiltonian], readState(initialState, dimensions), settings);
  const description = { name: "evolveTrajectories", inputs: { ...agreed, trajectories, maxBatchSize }, seed };
  const { name, instance, release } = integrators.in(settings.runtime).resolve(settings.integrator);
  const result = shareJob(comm, description, settings, (shared) =>
    runJob(description.name, settings, (job) => sampleTrajectories(hamiltonian, settings, instance, shared, job)),
  );
  return { ...(await result.finally(release)), integrator: name };
}
