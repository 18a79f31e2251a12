export type { Expression, Label } from "./expression.js";
export { type FindPathOptions, findPath } from "./find-path.js";
export { type NetworkShape, parseNetwork } from "./network-shape.js";
export { type PathSettings, pathOptions } from "./options.js";
export { type LoosePath, type Path, pathOfJoins } from "./path.js";
export {
  type FoundPath,
  PathFinder,
  type PathFinderChoice,
  type PathFinderOptions,
  type PathProblem,
  pathFinders,
} from "./path-finder.js";
export type { PathInfo, PathPlan, PlanSettings } from "./plan.js";
export { planPath, planPathAsync } from "./ranks.js";
export type { Step } from "./tree.js";
