export { type AdaptIteration, type AdaptVqeOptions, type AdaptVqeResult, adaptVqe } from "./adapt-vqe.js";
export type { Ansatz, SizedAnsatz } from "./ansatz/ansatz.js";
export {
  type Excitation,
  getUccgsdExcitations,
  getUccsdExcitations,
  poolExcitation,
  type UccgsdExcitations,
  type UccsdExcitations,
  uccsdList,
} from "./ansatz/excitations.js";
export { generatorOf } from "./ansatz/generator.js";
export {
  doubleExcitation,
  getNumUccgsdParameters,
  getNumUccsdParameters,
  hartreeFock,
  singleExcitation,
  type UccgsdOptions,
  uccgsd,
  uccsd,
  uccsdAnsatz,
} from "./ansatz/state-preparation.js";
export { type AngleSite, chainRule, type VariedAngle } from "./gradients/angles.js";
export {
  Gradient,
  type GradientChoice,
  type GradientOptions,
  type GradientPoint,
  gradients,
} from "./gradients/gradient.js";
export { derivativeByShifts } from "./gradients/shift-rule.js";
export { getCliqueHamiltonian, getMaxcutHamiltonian } from "./graph-hamiltonians.js";
export type { Evaluation } from "./landscape.js";
export { type ObserveGradientOptions, type ObserveGradientResult, observeGradient } from "./observe-gradient.js";
export {
  getOperatorPool,
  type OperatorPool,
  type OperatorPoolChoice,
  type OperatorPoolOptions,
  operatorPools,
} from "./operator-pool.js";
export { feasibleGradient, stepAlongAxis } from "./optimization/bounds.js";
export { type MinimizeOptions, minimize } from "./optimization/minimize.js";
export type { Iterate, Objective, ValueAndGradient } from "./optimization/objective.js";
export {
  Optimizer,
  type OptimizerChoice,
  type OptimizerFunction,
  type OptimizerOptions,
  optimizers,
  type SearchEnd,
  type StopReason,
} from "./optimization/optimizer.js";
export type { Minimum } from "./optimization/search.js";
export { getNumQaoaParameters, type QaoaAnsatzOptions, type QaoaOptions, type QaoaResult, qaoa } from "./qaoa.js";
export { type VqeOptions, type VqeResult, vqe } from "./vqe.js";
