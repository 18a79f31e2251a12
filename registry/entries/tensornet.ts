import "../catalog.js";

export {
  type Expression,
  type FindPathOptions,
  type FoundPath,
  findPath,
  type Label,
  type LoosePath,
  type NetworkShape,
  type Path,
  PathFinder,
  type PathFinderChoice,
  type PathFinderOptions,
  type PathInfo,
  type PathProblem,
  pathFinders,
} from "../../core/tensornet/index.js";
