import { isPlainObject } from "../../extension/choice.js";
import { type DeviceChoice, KetworkError, type Runtime, type Steps } from "../../extension/index.js";
import type { Precision } from "../../math/precision.js";
import type { Program } from "../network/compile.js";
import { bytesOf, type ElementType, type Numbers } from "../network/engine.js";
import { fitToMemory, type PlanningSettings, searchPath } from "../network/planning.js";
import { Runner } from "../network/runner.js";
import { allSlices } from "../network/slices.js";
import { type NetworkShape, type Path, type PathPlan, type PathSettings, pathOfJoins } from "../paths/index.js";
import { MAX_OPERANDS, sizeOf } from "../paths/network-shape.js";
import type { Diagram, Piece } from "./diagram.js";
import { ProgramCache } from "./program-cache.js";

export interface EvaluatorSettings extends Pick<PathSettings, "pathFinder" | "seconds" | "trials" | "memoryLimit"> {
  readonly precision: Precision;
  readonly device: DeviceChoice;
  readonly runtime: Runtime;
}

/** Beside the output, unless the user sets a limit. */
const DEFAULT_WORKSPACE_BYTES = 2 ** 31;
/** Weeks of a workstation's time, which no caller means to wait for. */
const MAX_COST = 1e17;
/** On so few wires, gate after gate is over before a search would be. */
const MOST_UNSEARCHED_WIRES = 10;
/** Up to this width the order of time competes with what a search finds, as it does in deep circuits. */
const MOST_WIRES_IN_ORDER = 30;

/** A backend lives for one call, and the next call of a solver has the same networks. */
const caches = new WeakMap<object, ProgramCache>();

/** Each layer from its first tensor to its last, and then the layers with each other. */
function pathInOrder({ layers }: Diagram): Path {
  const numPieces = layers.reduce((sum, layer) => sum + layer.pieces.length, 0);
  const joins: number[] = [];
  const join = (left: number, right: number): number => numPieces + joins.push(left, right) / 2 - 1;
  let next = 0;
  layers.map((layer) => layer.pieces.map(() => next++).reduce(join)).reduce(join);
  return pathOfJoins(Uint32Array.from(joins));
}

function* cheaperOf(found: PathPlan, path: Path, network: NetworkShape, limits: PlanningSettings): Steps<PathPlan> {
  // Slicing only adds to a cost, and takes long on a path that is far too wide.
  const unsliced = yield* searchPath(network, { type: limits.type, path });
  if (unsliced.info.cost >= found.info.cost) return found;
  const sliced = yield* searchPath(network, { ...limits, path });
  return sliced.info.cost < found.info.cost ? sliced : found;
}

function affordable(plan: PathPlan): PathPlan {
  if (plan.info.cost <= MAX_COST) return plan;
  const cause = `The best path found for this circuit takes ${plan.info.cost.toExponential(1)} multiplications`;
  const cure = 'Give the search more `seconds`, raise `memoryLimit`, or approximate with the backend "mps".';
  throw new KetworkError("LIMIT_EXCEEDED", `${cause}, and the limit is ${MAX_COST.toExponential(0)}. ${cure}`);
}

/** A diagram with its memory. It reads its pieces' data anew on each run. */
export class Evaluation implements Disposable {
  readonly #pieces: readonly Piece[];
  readonly #numSlices: number;
  readonly #isSingle: boolean;
  readonly #runner: Runner;

  constructor(pieces: readonly Piece[], program: Program, settings: EvaluatorSettings & { type: ElementType }) {
    this.#pieces = pieces;
    this.#numSlices = program.numSlices;
    this.#isSingle = settings.precision === "single";
    this.#runner = new Runner(program, settings);
  }

  *run(progress?: readonly [number, number]): Steps<Numbers> {
    const inputs = this.#pieces.map(({ data }) => (this.#isSingle ? new Float32Array(data) : data));
    return (yield* this.#runner.run(inputs, allSlices(this.#numSlices), progress))[0];
  }

  [Symbol.dispose](): void {
    this.#runner[Symbol.dispose]();
  }
}

/** Plans and contracts diagrams. */
export class Evaluator {
  readonly #settings: EvaluatorSettings & { type: ElementType };
  readonly #cache: ProgramCache;
  readonly #settingsKey: string;

  constructor(settings: EvaluatorSettings) {
    const { pathFinder, seconds, trials, memoryLimit, precision, runtime } = settings;
    const isInstance = typeof pathFinder === "object" && !isPlainObject(pathFinder);
    const owner = isInstance ? pathFinder : runtime;
    this.#settings = { ...settings, type: { kind: "complex", precision } };
    this.#settingsKey = JSON.stringify([isInstance || pathFinder, seconds, trials, memoryLimit, precision]);
    this.#cache = caches.get(owner) ?? new ProgramCache();
    caches.set(owner, this.#cache);
  }

  get precision(): Precision {
    return this.#settings.precision;
  }

  /** The first of `output` is the slowest. */
  *evaluate(diagram: Diagram, output: readonly number[], progress?: readonly [number, number]): Steps<Numbers> {
    using evaluation = yield* this.prepare(diagram, output);
    return yield* evaluation.run(progress);
  }

  /** If some pieces are `varying`, what rests on the others alone is kept from run to run. */
  *prepare(diagram: Diagram, output: readonly number[], varying?: ReadonlySet<Piece>): Steps<Evaluation> {
    const { pieces } = diagram;
    const network = diagram.toNetwork(output);
    const constants = varying ? [...pieces.keys()].filter((index) => !varying.has(pieces[index])) : [];
    const key = JSON.stringify([this.#settingsKey, network.inputs, network.output, network.extents, constants]);
    let program = this.#cache.get(key);
    if (!program) {
      const { type, memoryLimit } = this.#settings;
      const outputBytes = sizeOf(network.output, network.extents) * bytesOf(type);
      const limits = { type, constants, memoryLimit: memoryLimit ?? DEFAULT_WORKSPACE_BYTES + 2 * outputBytes };
      program = (yield* fitToMemory(network, yield* this.#plan(diagram, network, limits), limits)).program;
      this.#cache.set(key, program);
    }
    return new Evaluation(pieces, program, this.#settings);
  }

  *#plan(diagram: Diagram, network: NetworkShape, limits: PlanningSettings): Steps<PathPlan> {
    const { pathFinder, seconds, trials, runtime } = this.#settings;
    const width = Math.max(...diagram.layers.map((layer) => layer.numWires));
    const isFree = (pathFinder ?? seconds ?? trials) === undefined;
    const isTooLong = network.inputs.length > MAX_OPERANDS;
    if (isTooLong && width > MOST_WIRES_IN_ORDER) {
      const message = `The circuit makes ${network.inputs.length} tensors, and a search takes at most ${MAX_OPERANDS}.`;
      throw new KetworkError("LIMIT_EXCEEDED", `${message} Try the backend "mps".`);
    }
    if (isTooLong || (isFree && width <= MOST_UNSEARCHED_WIRES)) {
      return affordable(yield* searchPath(network, { ...limits, path: pathInOrder(diagram) }));
    }
    const found = yield* searchPath(network, { ...limits, pathFinder, seconds, trials, runtime });
    const competes = pathFinder === undefined && width <= MOST_WIRES_IN_ORDER;
    return affordable(competes ? yield* cheaperOf(found, pathInOrder(diagram), network, limits) : found);
  }
}
