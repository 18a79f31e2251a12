import type { JobControl } from "../../core/extension/index.js";
import { type FoundPath, PathFinder, type PathProblem, pathOfJoins } from "../../core/tensornet/index.js";
import { awaitNativeJob } from "../../native/job.js";
import {
  type NativeFinderName,
  type NativeProblem,
  type NativeSolution,
  nativePathFinders,
} from "../../native/paths/loader.js";

function pack({ network, maxTensorSize, minSlices, seconds, trials, seed }: PathProblem): NativeProblem {
  return {
    ranks: Uint32Array.from(network.inputs, (modes) => modes.length),
    modes: new Uint32Array(network.inputs.flat()),
    output: new Uint32Array(network.output),
    extents: new Float64Array(network.extents),
    maxTensorSize: maxTensorSize === Infinity ? undefined : maxTensorSize,
    minSlices,
    seconds,
    trials,
    seed,
  };
}

function unpack({ joins, sliced }: NativeSolution): FoundPath {
  return { path: pathOfJoins(joins), slicedModes: [...sliced] };
}

export class NativeFinder extends PathFinder {
  readonly #method: NativeFinderName;

  constructor(method: NativeFinderName) {
    super();
    this.#method = method;
  }

  find(problem: PathProblem): FoundPath {
    return unpack(nativePathFinders()[this.#method](pack(problem)));
  }

  override async findAsync(problem: PathProblem, control: JobControl = {}): Promise<FoundPath> {
    return unpack(await awaitNativeJob(() => nativePathFinders()[`${this.#method}Async`](pack(problem)), control));
  }
}
