import type { Communicator } from "../comm/index.js";
import { type DeviceChoice, type Job, KetworkError, type Runtime, showValue } from "../extension/index.js";
import type { Tensor } from "../math/index.js";
import type { Precision } from "../math/precision.js";
import { Operator } from "../operators/operator.js";
import { Action } from "./action/action.js";
import { actsFromTheRight, partsOf, type Setting, spaceOf } from "./action/parts.js";
import {
  type Arithmetic,
  type DynamicsEngine,
  dynamicsEngines,
  type OdeState,
  type WorkspaceRequest,
} from "./engine.js";
import { frameOf, tensorOf } from "./frame.js";
import { Lockstep } from "./integration/lockstep.js";
import type { Equation } from "./integration/system.js";
import { ParameterClock, type ParameterSchedule } from "./schedule.js";
import { SpreadWorkspace } from "./spread/spread-workspace.js";
import { densityMatrixOf, type HostState, isHermitianState } from "./states.js";
import { driftOf, keepsHermiticity, SuperOperator } from "./super-operator.js";

/** A Hamiltonian, or the whole right-hand side of the equation. */
export type EvolutionGenerator = Operator | SuperOperator;

/** What the members of one call share. */
export interface Stage {
  readonly engine: DynamicsEngine;
  readonly lockstep: Lockstep;
  readonly job: Job;
  /** The ranks that divide each state among them. Then only one member may run at a time. */
  readonly comm?: Communicator;
}

export function stageFor(runtime: Runtime | undefined, job: Job, comm?: Communicator): Stage {
  const engine = dynamicsEngines.in(runtime).get("native");
  return { engine, lockstep: new Lockstep(engine, job), job, comm };
}

/** An equation, and the kind of state that it needs. */
export interface Model {
  readonly map: SuperOperator;
  readonly isMixed: boolean;
  readonly isHermitian: boolean;
}

export function checkGenerator(generator: unknown, owner: string): EvolutionGenerator {
  if (generator instanceof Operator || generator instanceof SuperOperator) return generator;
  const message = `${owner} takes a Hamiltonian operator or a SuperOperator, but got ${showValue(generator)}.`;
  throw new KetworkError("INVALID_ARGUMENT", message);
}

/** A state stays a vector for as long as the equation allows. */
export function modelOf(
  generator: EvolutionGenerator,
  collapseOperators: readonly Operator[],
  initial: HostState,
  wantsMatrix = false,
): Model {
  const needsMatrix = wantsMatrix || initial.isMixed || collapseOperators.length > 0;
  let map: SuperOperator;
  if (generator instanceof SuperOperator) {
    map = collapseOperators.length > 0 ? generator.add(SuperOperator.lindbladian(0, collapseOperators)) : generator;
  } else if (needsMatrix) {
    map = SuperOperator.lindbladian(generator, collapseOperators);
  } else {
    map = SuperOperator.leftMultiply(driftOf(generator, []));
  }
  const isMixed = needsMatrix || actsFromTheRight(map);
  return { map, isMixed, isHermitian: isMixed && keepsHermiticity(map) && isHermitianState(initial) };
}

export interface SimulationOptions {
  readonly dimensions: readonly number[];
  readonly precision: Precision;
  readonly device: DeviceChoice;
  readonly parameters: ParameterSchedule;
}

export interface SimulationDetails {
  readonly startTime: number;
  /** What else will be compiled, such as observables. */
  readonly others: readonly SuperOperator[];
  /** Parameters that are to be differentiated, and so cannot be merged into constants. */
  readonly free?: readonly string[];
}

function isConstantInTime(map: SuperOperator, setting: Setting, clock: ParameterClock): boolean {
  const parts = partsOf(map, { ...setting, varies: (name) => clock.changesWithTime(name) });
  return parts.every(({ scalars, isMoving }) => scalars.length === 0 && !isMoving);
}

/** Where a simulation's states are: in this process, or divided among ranks. */
interface Storage {
  readonly workspace: Arithmetic;
  readonly flush: () => Float64Array | Promise<Float64Array>;
  readonly fetch: (state: OdeState) => Float64Array | Promise<Float64Array>;
}

function openStorage({ engine, lockstep, job, comm }: Stage, request: WorkspaceRequest): Storage {
  if (comm && comm.size > 1) {
    const workspace = new SpreadWorkspace(engine, comm, job, request);
    return { workspace, flush: () => workspace.flush(), fetch: (state) => workspace.gather(state) };
  }
  const workspace = engine.createWorkspace(request);
  return { workspace, flush: () => lockstep.flush(workspace), fetch: (state) => workspace.read(state) };
}

/** One equation, compiled into a workspace of its own. */
export class Simulation implements Disposable {
  readonly workspace: Arithmetic;
  readonly clock: ParameterClock;
  readonly setting: Setting;
  readonly generator: Action;
  readonly #storage: Storage;
  readonly #precision: Precision;
  readonly #isConstant: boolean;
  #scratch?: OdeState;

  constructor(stage: Stage, model: Model, options: SimulationOptions, details: SimulationDetails) {
    const { dimensions, precision, device } = options;
    const frame = frameOf(dimensions, model.isMixed);
    this.clock = new ParameterClock(options.parameters);
    this.setting = {
      frame,
      space: spaceOf(dimensions, [model.map, ...details.others]),
      values: { ...this.clock.at(details.startTime) },
      varies: (name) => this.clock.changesWithTime(name) || (details.free?.includes(name) ?? false),
    };
    this.#precision = precision;
    this.#storage = openStorage(stage, { ...frame, isHermitian: model.isHermitian, precision, device });
    this.workspace = this.#storage.workspace;
    this.generator = this.compile(model.map);
    this.#isConstant = details.free ? isConstantInTime(model.map, this.setting, this.clock) : this.generator.isConstant;
  }

  /** A state to overwrite, always the same one. */
  readonly scratch = (): OdeState => {
    this.#scratch ??= this.workspace.allocate();
    return this.#scratch;
  };

  compile(map: SuperOperator): Action {
    return new Action(this.workspace, map, this.setting);
  }

  /** y' = `action` y, for the generator or its adjoint. */
  equation(action = this.generator, direction: 1 | -1 = 1): Equation {
    const { workspace, clock } = this;
    const { flush } = this.#storage;
    return { workspace, action, clock, direction, flush, precision: this.#precision, isConstant: this.#isConstant };
  }

  load(host: HostState): OdeState {
    const state = this.workspace.allocate();
    this.workspace.write(state, this.setting.frame.isMixed ? densityMatrixOf(host) : host.data);
    return state;
  }

  copy(target: OdeState, source: OdeState): OdeState {
    this.workspace.combine(target, [1], [source]);
    return target;
  }

  async read(): Promise<Float64Array> {
    return this.#storage.flush();
  }

  /** Throws if the state has left the finite numbers. */
  async squaredNorm(state: OdeState, time: number): Promise<number> {
    const place = this.workspace.measureDot(state, state);
    const squaredNorm = (await this.read())[place];
    if (Number.isFinite(squaredNorm)) return squaredNorm;
    const cure = "Use a smaller `maxStep` or an adaptive integrator, unless the equation itself grows.";
    throw new KetworkError("NOT_CONVERGED", `The state is no longer finite at t = ${time}. ${cure}`);
  }

  async toTensor(state: OdeState): Promise<Tensor<"complex">> {
    return tensorOf(this.setting.frame, await this.#storage.fetch(state));
  }

  [Symbol.dispose](): void {
    this.workspace[Symbol.dispose]();
  }
}
