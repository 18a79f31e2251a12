import { z } from "zod";
import { checkOptions, type Job, KetworkError, runJob } from "../../extension/index.js";
import { SparseMatrix } from "../../math/sparse-matrix.js";
import type { Operator } from "../../operators/index.js";
import { sumAt } from "../action/action.js";
import type { OdeState } from "../engine.js";
import { type Integrator, integrators } from "../integration/integrator.js";
import { Propagator } from "../integration/propagator.js";
import { type IntegrationOptions, integrationOptions, operatorSchema } from "../options.js";
import { readSchedule } from "../schedule.js";
import { checkGenerator, type EvolutionGenerator, modelOf, Simulation, stageFor } from "../simulation.js";
import { readState } from "../states.js";
import { SuperOperator } from "../super-operator.js";
import { AdjointSweep } from "./adjoint-sweep.js";
import { Sensitivity } from "./sensitivity.js";

export interface EvolveGradientOptions extends IntegrationOptions {
  readonly observable: Operator;
}

export interface EvolveGradientResult {
  /** The real part, at the last time of the schedule. */
  readonly expectation: number;
  /** Its derivative for each parameter that is given as a number. */
  readonly gradient: Record<string, number>;
  readonly integrator: string;
}

const schema = z.object({ ...integrationOptions, observable: operatorSchema });

/** The share of the time that the first, forward, run takes. */
const FORWARD_SHARE = 0.05;

/** The expectation value is Re <probe, O state>: the probe is the state itself, or the identity matrix. */
function probeFor(simulation: Simulation, state: OdeState): OdeState {
  const { isMixed, rows } = simulation.setting.frame;
  if (!isMixed) return state;
  const data = SparseMatrix.band(rows, 0, () => 1).addTo(new Float64Array(2 * rows * rows));
  return simulation.load({ isMixed, data });
}

async function differentiate(
  generator: EvolutionGenerator,
  settings: z.output<typeof schema>,
  integrator: Integrator,
  job: Job,
): Promise<Omit<EvolveGradientResult, "integrator">> {
  const schedule = readSchedule(settings.schedule);
  const [start, end] = [schedule[0], schedule[schedule.length - 1]];
  const names = Object.keys(settings.parameters).filter((name) => typeof settings.parameters[name] === "number");
  if (names.length === 0) {
    throw new KetworkError("INVALID_OPTION", "evolveGradient needs `parameters` with at least one that is a number.");
  }
  const initial = readState(settings.initialState, settings.dimensions);
  const model = modelOf(generator, settings.collapseOperators, initial);
  const { observable } = settings;
  // Between Hermitian states only the Hermitian part of an observable counts, and its adjoint state is then Hermitian.
  const isSymmetric = model.isHermitian || !model.isMixed;
  const readout = SuperOperator.leftMultiply(isSymmetric ? observable.add(observable.dag()).mul(0.5) : observable);
  const stage = stageFor(settings.runtime, job);
  using simulation = new Simulation(stage, model, settings, { startTime: start, others: [readout], free: names });
  return await stage.lockstep.alone(async () => {
    const { workspace, clock } = simulation;
    const [first, state] = [simulation.load(initial), simulation.load(initial)];
    const forward = new Propagator(simulation.equation(), integrator, settings.breakpoints);
    const steps = [start];
    const note = (time: number): boolean => {
      steps.push(time);
      job.onProgress((FORWARD_SHARE * (time - start)) / (end - start));
      return false;
    };
    for (let n = 1; n < schedule.length; n++) await forward.advance(state, schedule[n - 1], schedule[n], note);

    const [action, probe, adjoint] = [simulation.compile(readout), probeFor(simulation, state), workspace.allocate()];
    const places = action.measureExpectation(state, clock.at(end), simulation.scratch);
    const collect = new Sensitivity(workspace, action, names).measure(
      probe,
      state,
      clock.at(end),
      simulation.scratch(),
    );
    await simulation.squaredNorm(state, end);
    const expectation = sumAt(workspace.results, places, 0);
    const direct = collect(workspace.results).derivatives;

    simulation.compile(readout.dag().mul(model.isMixed ? 1 : 2)).apply(adjoint, probe, clock.at(end));
    const report = (time: number) => job.onProgress(1 - ((1 - FORWARD_SHARE) * (time - start)) / (end - start));
    const plan = { map: model.map, names, integrator, breakpoints: settings.breakpoints, report };
    const backward = new AdjointSweep(simulation, forward, adjoint, plan);
    await backward.sweep(steps, first);
    return {
      expectation,
      gradient: Object.fromEntries(names.map((name, n) => [name, direct[n] + backward.gradient[n]])),
    };
  });
}

/** An expectation value after `evolve`, and its gradient by the adjoint method. */
export async function evolveGradient(
  generator: EvolutionGenerator,
  options: EvolveGradientOptions,
): Promise<EvolveGradientResult> {
  const settings = checkOptions(schema, options, "evolveGradient");
  checkGenerator(generator, "evolveGradient");
  const { name, instance, release } = integrators.in(settings.runtime).resolve(settings.integrator);
  const work = (job: Job) => differentiate(generator, settings, instance, job);
  return { ...(await runJob("evolveGradient", settings, work).finally(release)), integrator: name };
}
