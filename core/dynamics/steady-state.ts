import { z } from "zod";
import { checkOptions, type Job, KetworkError, runJob } from "../extension/index.js";
import type { Tensor } from "../math/index.js";
import type { Operator } from "../operators/index.js";
import { sumAt } from "./action/action.js";
import type { OdeState } from "./engine.js";
import { Arnoldi } from "./integration/arnoldi.js";
import { gmres } from "./integration/gmres.js";
import { integrators } from "./integration/integrator.js";
import { Propagator } from "./integration/propagator.js";
import { EquationSystem } from "./integration/system.js";
import { constantsSchema, operatorSchema, type SystemOptions, stateSchema, systemOptions } from "./options.js";
import { checkGenerator, type EvolutionGenerator, modelOf, Simulation, stageFor } from "./simulation.js";
import { type InitialState, readState } from "./states.js";
import { SuperOperator } from "./super-operator.js";

export interface SteadyStateOptions extends SystemOptions {
  readonly collapseOperators?: readonly Operator[];
  readonly observables?: readonly Operator[];
  readonly parameters?: Readonly<Record<string, number>>;
  /** Where there are several steady states, the result is the one that this leads to. "zero" by default. */
  readonly initialState?: InitialState;
  /** The largest `residual` to accept: 1e-12, or 1e-6 in single precision. */
  readonly tolerance?: number;
  /** 200 by default. */
  readonly maxRestarts?: number;
}

export interface SteadyStateResult {
  readonly state: Tensor<"complex">;
  /** The real parts, by observable. */
  readonly expectations: Float64Array;
  readonly imaginaryParts: Float64Array;
  /** The norm of Lρ, as a share of the norms of L and ρ. */
  readonly residual: number;
}

const schema = z.object({
  ...systemOptions,
  collapseOperators: z.array(operatorSchema).default([]),
  observables: z.array(operatorSchema).default([]),
  parameters: constantsSchema,
  initialState: stateSchema.default("zero"),
  tolerance: z.number().positive().optional(),
  maxRestarts: z.int().min(1).default(200),
});

type Settings = z.output<typeof schema>;

const KRYLOV_SIZE = 40;
/** The longest relaxation, in units of the generator's fastest time. */
const MAX_RELAXATION = 2e4;

/**
 * Solves Lρ = 0 by restarted GMRES. Each correction is an image of L, so it keeps the trace and every other conserved
 * quantity. Where GMRES stalls, as it does when fast rotation hides slow decay, the state relaxes in time for a while.
 */
async function settle(simulation: Simulation, state: OdeState, settings: Settings, job: Job): Promise<number> {
  const tolerance = settings.tolerance ?? (settings.precision === "single" ? 1e-6 : 1e-12);
  const system = new EquationSystem(simulation.equation());
  const arnoldi = new Arnoldi(system);
  const slope = simulation.scratch();
  const exponential = integrators.in(settings.runtime).get("krylov", { rtol: tolerance / 10, atol: 1e-30 });
  const propagator = new Propagator(simulation.equation(), exponential, []);
  let generatorNorm = 0;
  let relaxation = 100;
  let residual = 1;
  for (let restart = 0; restart <= settings.maxRestarts; restart++) {
    system.derivative(slope, 0, state);
    const speed = Math.sqrt((await simulation.squaredNorm(slope, 0)) / (await simulation.squaredNorm(state, 0))) || 0;
    generatorNorm = Math.max(generatorNorm, speed);
    residual = speed === 0 ? 0 : speed / generatorNorm;
    if (residual <= tolerance) return residual;
    job.onProgress(Math.log(residual) / Math.log(tolerance));
    const reduction = Math.max(tolerance / residual / 10, tolerance);
    const solution = await gmres(arnoldi, {
      time: 0,
      shift: 0,
      scale: -1,
      rightSide: slope,
      reduction,
      maxSize: KRYLOV_SIZE,
    });
    generatorNorm = Math.max(generatorNorm, ...arnoldi.columns.map((column) => Math.hypot(...column)));
    if (speed <= tolerance * generatorNorm) return speed / generatorNorm;
    system.combine(state, [1, ...solution.weights], [state, ...arnoldi.basis]);
    if (solution.reduction < 0.5) continue;
    propagator.restart();
    await propagator.advance(state, 0, relaxation / generatorNorm);
    relaxation = Math.min(MAX_RELAXATION, 1.5 * relaxation);
  }
  const cure = "Raise `maxRestarts` or `tolerance`, and see that the equation has a steady state.";
  throw new KetworkError("NOT_CONVERGED", `steadyState got no further than a residual of ${residual}. ${cure}`);
}

/** The density matrix that a constant generator leaves unchanged. */
export async function steadyState(
  generator: EvolutionGenerator,
  options: SteadyStateOptions,
): Promise<SteadyStateResult> {
  const settings = checkOptions(schema, options, "steadyState");
  const given = readState(settings.initialState, settings.dimensions);
  const model = modelOf(checkGenerator(generator, "steadyState"), settings.collapseOperators, given, true);
  const others = settings.observables.map(SuperOperator.leftMultiply);
  return runJob("steadyState", settings, async (job) => {
    const stage = stageFor(settings.runtime, job);
    using simulation = new Simulation(stage, model, settings, { startTime: 0, others });
    const observables = others.map((map) => simulation.compile(map));
    if (![simulation.generator, ...observables].every((action) => action.isConstant)) {
      throw new KetworkError("INVALID_ARGUMENT", "steadyState takes no operator that depends on time. Use `evolve`.");
    }
    return await stage.lockstep.alone(async () => {
      const state = simulation.load(given);
      const residual = await settle(simulation, state, settings, job);
      const places = observables.map((action) =>
        action.measureExpectation(state, simulation.clock.at(0), simulation.scratch),
      );
      const results = await simulation.read();
      const expectations = Float64Array.from(places, (place) => sumAt(results, place, 0));
      const imaginaryParts = Float64Array.from(places, (place) => sumAt(results, place, 1));
      return { state: await simulation.toTensor(state), expectations, imaginaryParts, residual };
    });
  });
}
