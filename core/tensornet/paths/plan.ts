import { blamePlugin } from "../../extension/errors.js";
import { KetworkError, perform, type Steps, showValue } from "../../extension/index.js";
import { isIndex } from "../../math/integers.js";
import { type Label, showLabel } from "./expression.js";
import { extentsOfSlice, type NetworkShape, sizeOf } from "./network-shape.js";
import type { PathSettings } from "./options.js";
import { type Joins, joinsOfPath, type Path, pathOfJoins } from "./path.js";
import { type FoundPath, type PathProblem, pathFinders } from "./path-finder.js";
import { checkLimits, chooseSlices, type SliceLimits, tensorSizeLimit } from "./slicing.js";
import { buildTree, largest, measure, type Step, sum } from "./tree.js";

/** A path and what it takes, as plain data. Pass `path` and `slicedModes` back as options to use it again. */
export interface PathInfo {
  readonly path: Path;
  readonly slicedModes: readonly Label[];
  readonly slices: number;
  /** Multiplications in all slices: for each step, the product of the extents of all modes of its two tensors. */
  readonly cost: number;
  /** The elements of the largest result of a step, in one slice. */
  readonly largestTensor: number;
  /** The most bytes held at once: a step's three tensors, the results that wait, and if sliced the whole output. */
  readonly peakMemory: number;
  /** The name of the finder, or "given". */
  readonly pathFinder: string;
}

export interface PathPlan {
  readonly info: PathInfo;
  readonly steps: readonly Step[];
  readonly sliced: readonly number[];
}

export interface PlanSettings extends PathSettings {
  /** 16 by default, for complex numbers in double precision. */
  readonly elementBytes?: number;
}

interface Request {
  readonly network: NetworkShape;
  readonly limits: SliceLimits;
  /** The modes that the user wants sliced. */
  readonly required: readonly number[];
}

interface Proposal {
  readonly finder: string;
  readonly joins: Joins;
  readonly sliced: readonly number[];
}

const DEFAULT_FINDER = "hyper";

function modesOfLabels({ labels }: NetworkShape, wanted: readonly Label[]): number[] {
  if (wanted.length === 0) return [];
  const modes = new Map(labels.map((label, mode) => [label, mode]));
  return [...new Set(wanted)].map((label) => {
    const mode = modes.get(label);
    if (mode !== undefined) return mode;
    throw new KetworkError("INVALID_OPTION", `slicedModes has mode ${showLabel(label)}, which no operand has.`);
  });
}

function checkRequest(network: NetworkShape, settings: PlanSettings): Request {
  const { memoryLimit = Infinity, elementBytes = 16, minSlices = 1, slicedModes = [] } = settings;
  const searchOption = (["pathFinder", "seconds", "trials"] as const).find((key) => settings[key] !== undefined);
  if (settings.path && searchOption) {
    const message = `With a given path there is no search for "${searchOption}" to act on. Leave out one of the two.`;
    throw new KetworkError("INVALID_OPTION", message);
  }
  const limits = { memoryLimit, elementBytes, minSlices };
  checkLimits(network, limits);
  return { network, limits, required: modesOfLabels(network, slicedModes) };
}

/** The finder sees one slice of the modes that the user chose. */
function problemOf({ network, limits, required }: Request, { seconds, trials, seed = 0 }: PlanSettings): PathProblem {
  const extents = extentsOfSlice(network.extents, required).map((extent) => Math.max(extent, 1));
  const minSlices = Math.ceil(limits.minSlices / Math.max(sizeOf(required, network.extents), 1));
  const maxTensorSize = limits.memoryLimit === Infinity ? Infinity : tensorSizeLimit(network, limits);
  return { network: { ...network, extents }, maxTensorSize, minSlices, seconds, trials, seed };
}

function given({ inputs }: NetworkShape, path: FoundPath["path"]): Proposal {
  return { finder: "given", joins: joinsOfPath(path, inputs.length), sliced: [] };
}

function checkFound({ inputs, extents }: NetworkShape, finder: string, found: FoundPath): Proposal {
  try {
    if (!Array.isArray(found?.path)) throw new Error(`Expected { path }, but got ${showValue(found)}.`);
    const sliced = [...(found.slicedModes ?? [])];
    const wrong = sliced.findIndex((mode) => !isIndex(mode, extents.length));
    if (wrong >= 0) throw new Error(`It slices ${showValue(sliced[wrong])}, which is not the number of a mode.`);
    return { finder, joins: joinsOfPath(found.path, inputs.length), sliced: sliced.filter((m) => extents[m] > 1) };
  } catch (cause) {
    const message = `The path finder "${finder}" gave a wrong answer. ${(cause as Error).message}`;
    throw new KetworkError("PLUGIN_FAILED", message, { cause });
  }
}

function* search(request: Request, settings: PlanSettings): Steps<Proposal> {
  const { name, instance, release } = pathFinders.in(settings.runtime).resolve(settings.pathFinder ?? DEFAULT_FINDER);
  try {
    const problem = problemOf(request, settings);
    const found = yield* perform({
      run: () => instance.find(problem),
      runAsync: (_, { signal, onProgress }) => instance.findAsync(problem, { signal, onProgress }),
    });
    return checkFound(request.network, name, found);
  } catch (thrown) {
    throw thrown instanceof KetworkError ? thrown : blamePlugin(`The path finder "${name}" failed`, thrown);
  } finally {
    release();
  }
}

function* complete({ network, limits, required }: Request, proposal: Proposal): Steps<PathPlan> {
  const tree = yield* buildTree(network, proposal.joins);
  const sliced = yield* chooseSlices(tree, limits, required, proposal.sliced);
  const { slices, sizes, stepCosts, peak } = measure(tree, sliced);
  const outputSize = sizeOf(network.output, extentsOfSlice(network.extents, sliced));
  const info: PathInfo = {
    path: pathOfJoins(proposal.joins),
    slicedModes: sliced.map((mode) => network.labels[mode]),
    slices,
    cost: slices * sum(stepCosts),
    largestTensor: Math.max(largest(sizes.slice(network.inputs.length)), outputSize),
    peakMemory: peak * limits.elementBytes,
    pathFinder: proposal.finder,
  };
  return { info, steps: tree.steps, sliced };
}

/** Finds a path, or takes the given one, and slices it, with no regard to `comm`. */
export function* planAlone(network: NetworkShape, settings: PlanSettings): Steps<PathPlan> {
  const request = checkRequest(network, settings);
  return yield* complete(request, settings.path ? given(network, settings.path) : yield* search(request, settings));
}
