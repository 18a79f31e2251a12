import { z } from "zod";
import { type CommChoice, type Communicator, commOption, resolveComm, shareJob, shareOf } from "../comm/index.js";
import { checkOptions, type Device, type Job, KetworkError, type Resolved, runJob } from "../extension/index.js";
import { Tensor } from "../math/index.js";
import { sizeOfSpace } from "../operators/embed.js";
import type { Operator } from "../operators/index.js";
import { sumAt } from "./action/action.js";
import { type Integrator, integrators } from "./integration/integrator.js";
import { Propagator } from "./integration/propagator.js";
import { type IntegrationOptions, integrationOptions, operatorSchema, stateSchema } from "./options.js";
import { batchWidth, SharedProgress } from "./progress.js";
import { readSchedule } from "./schedule.js";
import { checkGenerator, type EvolutionGenerator, modelOf, Simulation, type Stage, stageFor } from "./simulation.js";
import { evolvedInputs } from "./spread/agreement.js";
import { type HostState, type InitialState, readState } from "./states.js";
import { SuperOperator } from "./super-operator.js";

export interface EvolveOptions extends IntegrationOptions {
  readonly observables?: readonly Operator[];
  /** What to keep of the times before the last: nothing, the expectations (the default), or the states too. */
  readonly storeIntermediateResults?: "none" | "expectations" | "all";
  /** The ranks that share the members of a batch. Where there are more ranks than members, they divide each state. */
  readonly comm?: CommChoice;
}

/** Whatever is not a list, or is a list of one, serves every member. */
export interface EvolveBatchOptions extends Omit<EvolveOptions, "initialState" | "collapseOperators"> {
  readonly initialState?: InitialState;
  readonly initialStates?: readonly InitialState[];
  readonly collapseOperators?: readonly Operator[] | readonly (readonly Operator[])[];
  /** The most members in memory at once. */
  readonly maxBatchSize?: number;
}

export interface EvolveResult {
  /** The times of the stored results. */
  readonly times: Float64Array;
  /** The real parts, by observable and then by time. */
  readonly expectations: Float64Array[];
  readonly imaginaryParts: Float64Array[];
  /** A vector, or a density matrix if the state began as one or the equation needs one. */
  readonly finalState: Tensor<"complex">;
  /** One for each time if all results are stored, and otherwise none. */
  readonly states: Tensor<"complex">[];
  readonly integrator: string;
  readonly device: Device;
  /** How often the right-hand side was computed. */
  readonly evaluations: number;
}

const schema = z.object({
  ...integrationOptions,
  initialState: stateSchema.optional(),
  initialStates: z.array(stateSchema).optional(),
  collapseOperators: z.union([z.array(operatorSchema), z.array(z.array(operatorSchema))]).default([]),
  observables: z.array(operatorSchema).default([]),
  storeIntermediateResults: z.enum(["none", "expectations", "all"]).default("expectations"),
  maxBatchSize: z.int().min(1).optional(),
  comm: commOption,
});

type Settings = z.output<typeof schema>;

interface Member {
  readonly generator: EvolutionGenerator;
  readonly collapseOperators: readonly Operator[];
  readonly initial: HostState;
}

const isNested = (list: Settings["collapseOperators"]): list is Operator[][] => Array.isArray(list[0]);

function membersOf(given: EvolutionGenerator | readonly EvolutionGenerator[], settings: Settings): Member[] {
  const { initialState, initialStates, collapseOperators, dimensions } = settings;
  if ((initialState === undefined) === (initialStates === undefined)) {
    throw new KetworkError("INVALID_OPTION", "Give evolve exactly one of `initialState` and `initialStates`.");
  }
  const generators = [given].flat().map((generator) => checkGenerator(generator, "evolve"));
  const jumps = isNested(collapseOperators) ? collapseOperators : [collapseOperators];
  const states = (initialStates ?? [initialState]).map((state) => readState(state, dimensions));
  const lengths = [generators.length, states.length, jumps.length];
  const count = lengths.find((length) => length !== 1) ?? 1;
  if (lengths.some((length) => length !== 1 && length !== count)) {
    const [numMaps, numStates, numLists] = lengths;
    const counts = `${numMaps} Hamiltonians, ${numStates} initial states and ${numLists} lists of collapse operators`;
    throw new KetworkError("INVALID_ARGUMENT", `A batch has ${counts}. Give one of each, or one for every member.`);
  }
  return Array.from({ length: count }, (_, n) => ({
    generator: generators[n % generators.length],
    collapseOperators: jumps[n % jumps.length],
    initial: states[n % states.length],
  }));
}

interface Run {
  readonly stage: Stage;
  readonly settings: Settings;
  readonly schedule: Float64Array;
  readonly integrator: Resolved<Integrator>;
}

async function evolveMember(member: Member, run: Run, report: (time: number) => boolean): Promise<EvolveResult> {
  const { settings, schedule } = run;
  const others = settings.observables.map(SuperOperator.leftMultiply);
  const model = modelOf(member.generator, member.collapseOperators, member.initial);
  using simulation = new Simulation(run.stage, model, settings, { startTime: schedule[0], others });
  const observables = others.map((map) => simulation.compile(map));
  const propagator = new Propagator(simulation.equation(), run.integrator.instance, settings.breakpoints);
  const state = simulation.load(member.initial);

  const firstStored = settings.storeIntermediateResults === "none" ? schedule.length - 1 : 0;
  const times = schedule.slice(firstStored);
  const expectations = observables.map(() => new Float64Array(times.length));
  const imaginaryParts = observables.map(() => new Float64Array(times.length));
  const states: Tensor<"complex">[] = [];
  for (const [point, time] of schedule.entries()) {
    if (point > 0) await propagator.advance(state, schedule[point - 1], time, report);
    const values = simulation.clock.at(time);
    const measured = point < firstStored ? [] : observables;
    const places = measured.map((observable) => observable.measureExpectation(state, values, simulation.scratch));
    await simulation.squaredNorm(state, time);
    for (const [n, place] of places.entries()) {
      expectations[n][point - firstStored] = sumAt(simulation.workspace.results, place, 0);
      imaginaryParts[n][point - firstStored] = sumAt(simulation.workspace.results, place, 1);
    }
    if (settings.storeIntermediateResults === "all") states.push(await simulation.toTensor(state));
  }
  return {
    times,
    expectations,
    imaginaryParts,
    finalState: states.at(-1) ?? (await simulation.toTensor(state)),
    states,
    integrator: run.integrator.name,
    device: simulation.workspace.device,
    evaluations: propagator.system.evaluations,
  };
}

async function evolveMembers(members: readonly Member[], run: Run): Promise<EvolveResult[]> {
  const { settings, stage } = run;
  const isMixed = members.some((member) => member.initial.isMixed || member.collapseOperators.length > 0);
  const width = settings.maxBatchSize ?? batchWidth(sizeOfSpace(settings.dimensions) ** (isMixed ? 2 : 1));
  const progress = new SharedProgress(stage.job, members.length, run.schedule);
  const results = new Array<EvolveResult>(members.length);
  await stage.lockstep.run(members.length, width, async (n) => {
    results[n] = await evolveMember(members[n], run, progress.forMember());
  });
  return results;
}

/** A result goes to the other ranks as plain data. */
async function resultFrom(root: number, own: EvolveResult | undefined, comm: Communicator, { signal }: Job) {
  const plain = ({ shape, data }: Tensor<"complex">) => ({ shape, data });
  const sent = own && { ...own, finalState: plain(own.finalState), states: own.states.map(plain) };
  const { finalState, states, ...rest } = await comm.broadcastValueAsync(sent, { root, signal });
  const tensor = ({ shape, data }: typeof finalState) => Tensor.complex(shape, data);
  return own ?? { ...rest, finalState: tensor(finalState), states: states.map(tensor) };
}

/** The ranks form as many groups as they can give a member, and the first rank of group g is rank g. */
async function evolveOnRanks(members: readonly Member[], run: Omit<Run, "stage">, comm: Communicator, job: Job) {
  const size = Math.max(Math.min(members.length, comm.size), 1);
  const group = comm.rank % size;
  const stage = stageFor(run.settings.runtime, job, await comm.splitAsync(group, { signal: job.signal }));
  const mine = shareOf(members.length, { rank: group, size });
  const own = await evolveMembers(members.slice(mine.start, mine.end), { ...run, stage });
  if (size === 1) return own;
  const results: EvolveResult[] = [];
  for (let rank = 0; rank < size; rank++) {
    const { start, end } = shareOf(members.length, { rank, size });
    for (let n = start; n < end; n++) {
      results.push(await resultFrom(rank, rank === group ? own[n - start] : undefined, comm, job));
    }
  }
  return results;
}

function inputsOf(members: readonly Member[], settings: Settings): Record<string, unknown> {
  const states = [...new Set(members.map(({ initial }) => initial))];
  const generators = members.map(({ generator }) => generator);
  return { ...evolvedInputs(generators, states, settings), stored: settings.storeIntermediateResults };
}

/**
 * Solves the Schrödinger equation of a Hamiltonian, its Lindblad equation if there are collapse operators or the state
 * is mixed, or y' = S y for a super-operator S. Lists make a batch, whose members each equal their own run.
 */
export function evolve(generator: EvolutionGenerator, options: EvolveOptions): Promise<EvolveResult>;
export function evolve(
  generators: EvolutionGenerator | readonly EvolutionGenerator[],
  options: EvolveBatchOptions,
): Promise<EvolveResult[]>;
export async function evolve(
  given: EvolutionGenerator | readonly EvolutionGenerator[],
  options: EvolveBatchOptions,
): Promise<EvolveResult | EvolveResult[]> {
  const settings = checkOptions(schema, options, "evolve");
  const schedule = readSchedule(settings.schedule);
  const members = membersOf(given, settings);
  const isBatch = Array.isArray(given) || settings.initialStates !== undefined || isNested(settings.collapseOperators);
  const comm = resolveComm(settings.comm, settings.runtime);
  const integrator = integrators.in(settings.runtime).resolve(settings.integrator);
  const run = { settings, schedule, integrator };
  const alone = () =>
    runJob("evolve", settings, (job) => evolveMembers(members, { ...run, stage: stageFor(settings.runtime, job) }));
  const together = () =>
    shareJob(comm, { name: "evolve", inputs: inputsOf(members, settings) }, settings, (shared) =>
      runJob("evolve", settings, (job) => evolveOnRanks(members, run, shared.comm, job)),
    );
  try {
    const results = await (comm.size === 1 ? alone() : together());
    return isBatch ? results : results[0];
  } finally {
    integrator.release();
  }
}
