export {
  type CompiledStep,
  type DynamicsEngine,
  dynamicsEngines,
  type ErrorScale,
  type KroneckerTerm,
  type OdeState,
  type SlopeSum,
  type SlotProducts,
  type StepAttempt,
  type StepScheme,
  type StepStage,
  type Workspace,
  type WorkspaceRequest,
} from "./engine.js";
export { type EvolveBatchOptions, type EvolveOptions, type EvolveResult, evolve } from "./evolve.js";
export { type EvolveGradientOptions, type EvolveGradientResult, evolveGradient } from "./gradient/evolve-gradient.js";
export { Arnoldi } from "./integration/arnoldi.js";
export { gmres } from "./integration/gmres.js";
export {
  Integrator,
  type IntegratorChoice,
  type IntegratorOptions,
  integrators,
  type OdeSystem,
  type Stepper,
} from "./integration/integrator.js";
export { evenStep, stepCollapsed } from "./integration/propagator.js";
export { runnerFor, type SchemeRunner } from "./integration/scheme-runner.js";
export { DenseMixedState, DensePureState, type DenseState, type DenseStateOptions } from "./library/dense-state.js";
export { type Eigenpair, type EigenpairOptions, eigenpairs } from "./library/eigenpairs.js";
export { DenseOperator, type ElementaryOperator, MatrixOperator, MultidiagonalOperator } from "./library/elementary.js";
export type { ElementaryData, ElementaryOptions, MemberCallback } from "./library/entries.js";
export { type ActionOptions, OperatorAction } from "./library/operator-action.js";
export {
  type Coefficient,
  type MatrixProductFactor,
  OperatorTerm,
  type TensorFactor,
  type TermLike,
} from "./library/term.js";
export { WorkStream, type WorkStreamOptions } from "./library/work-stream.js";
export { linspace, type ParameterSchedule } from "./schedule.js";
export type { EvolutionGenerator } from "./simulation.js";
export { basisState, type InitialState } from "./states.js";
export { type SteadyStateOptions, type SteadyStateResult, steadyState } from "./steady-state.js";
export { SuperOperator } from "./super-operator.js";
export { evolveTrajectories, type TrajectoryOptions, type TrajectoryResult } from "./trajectories.js";
export type { QuantumJump } from "./trajectory.js";
