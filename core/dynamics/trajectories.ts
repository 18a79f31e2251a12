import { z } from "zod";
import { checkOptions, type Job, KetworkError, runJob, showValue } from "../extension/index.js";
import { checkSeed, deriveSeed, Random, randomSeed } from "../math/random.js";
import { sizeOfSpace } from "../operators/embed.js";
import { Operator } from "../operators/operator.js";
import { type Integrator, integrators } from "./integration/integrator.js";
import { type IntegrationOptions, integrationOptions, operatorSchema } from "./options.js";
import { batchWidth, SharedProgress } from "./progress.js";
import { readSchedule } from "./schedule.js";
import { Simulation, stageFor } from "./simulation.js";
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
  seed: z.number().optional(),
  maxBatchSize: z.int().min(1).optional(),
});

/** Running means and variances. Samples count in order of number, so the rounding never depends on who finished first. */
class Moments {
  readonly means: Float64Array;
  readonly #squares: Float64Array;
  readonly #early = new Map<number, Float64Array>();
  #count = 0;

  constructor(length: number) {
    this.means = new Float64Array(length);
    this.#squares = new Float64Array(length);
  }

  add(number: number, sample: Float64Array): void {
    this.#early.set(number, sample);
    for (let next = this.#early.get(this.#count); next; next = this.#early.get(this.#count)) {
      this.#early.delete(this.#count++);
      for (let n = 0; n < next.length; n++) {
        const deviation = next[n] - this.means[n];
        this.means[n] += deviation / this.#count;
        this.#squares[n] += deviation * (next[n] - this.means[n]);
      }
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
  job: Job,
): Promise<Omit<TrajectoryResult, "integrator">> {
  const times = readSchedule(settings.schedule);
  const seed = checkSeed(settings.seed ?? randomSeed());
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
  const progress = new SharedProgress(job, settings.trajectories, times);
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
  try {
    const width = settings.maxBatchSize ?? batchWidth(sizeOfSpace(settings.dimensions));
    await stage.lockstep.run(settings.trajectories, width, async (number, lane) => {
      runners[lane] ??= makeRunner();
      const trajectory = await runners[lane].run(new Random(deriveSeed(seed, number)), progress.forMember());
      moments.add(number, trajectory.values);
      jumps[number] = trajectory.jumps;
    });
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
  const { name, instance, release } = integrators.in(settings.runtime).resolve(settings.integrator);
  const work = (job: Job) => sampleTrajectories(hamiltonian, settings, instance, job);
  return { ...(await runJob("evolveTrajectories", settings, work).finally(release)), integrator: name };
}
