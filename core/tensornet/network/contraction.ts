import type { Communicator } from "../../comm/index.js";
import type { Device } from "../../extension/device.js";
import type { Steps } from "../../extension/steps.js";
import type { NetworkShape, PathPlan } from "../paths/index.js";
import type { Numbers } from "./engine.js";
import { conjugate, type Operand, type Shape, tensorOf } from "./operands.js";
import { fitToMemory, type Planned, type PlanningSettings } from "./planning.js";
import { addOverRanks } from "./ranks.js";
import { Runner, type RunnerSettings } from "./runner.js";
import { refineSlices, type SliceGroup, shareOfSlices } from "./slices.js";

export interface ContractionSettings extends PlanningSettings, RunnerSettings {}

export interface RunRequest {
  readonly comm: Communicator;
  readonly slices?: SliceGroup;
  /** The part of the whole job that this is. */
  readonly progress: readonly [number, number];
}

interface Differentiation {
  readonly operands: string;
  readonly numSlices: number;
  readonly runner: Runner;
}

/** A planned network and its memory, which it takes when first run: the work behind `contract` and `Network`. */
export class Contraction implements Disposable {
  readonly network: NetworkShape;
  readonly settings: ContractionSettings;
  readonly shapes: readonly Shape[];
  readonly outputShape: Shape;
  readonly #planned: Planned;
  #runner?: Runner;
  #differentiation?: Differentiation;
  #device?: Device;

  constructor(network: NetworkShape, planned: Planned, settings: ContractionSettings) {
    const shapeOf = (modes: readonly number[]): Shape => Object.freeze(modes.map((mode) => network.extents[mode]));
    this.network = network;
    this.settings = settings;
    this.shapes = Object.freeze(network.inputs.map(shapeOf));
    this.outputShape = shapeOf(network.output);
    this.#planned = planned;
  }

  get plan(): PathPlan {
    return this.#planned.plan;
  }

  /** Elements. */
  get memorySize(): number {
    return this.#planned.program.size;
  }

  /** Where it last ran. */
  get device(): Device | undefined {
    return this.#device;
  }

  /** A sum over nothing is zero, and an output with no elements needs no work. */
  get #isEmpty(): boolean {
    return this.network.extents.includes(0);
  }

  *output(operands: readonly Numbers[], { comm, slices = {}, progress }: RunRequest): Steps<Operand> {
    const ranges = shareOfSlices(slices, this.plan.info.slices, comm);
    if (this.#isEmpty) return tensorOf(this.outputShape, this.settings.type);
    this.#runner ??= new Runner(this.#planned.program, this.settings);
    this.#device = this.#runner.device;
    const [data] = yield* this.#runner.run(operands, ranges, progress);
    yield* addOverRanks(comm, [data]);
    return tensorOf(this.outputShape, this.settings.type, data);
  }

  /** The executor never conjugates, so conj(operands) g is found as conj(operands conj(g)). */
  *gradients(
    operands: readonly Numbers[],
    outputGradient: Numbers,
    wanted: readonly number[],
    { comm, slices = {}, progress }: RunRequest,
  ): Steps<Operand[]> {
    const { type } = this.settings;
    const ranges = shareOfSlices(slices, this.plan.info.slices, comm);
    if (this.#isEmpty || wanted.length === 0) return wanted.map((operand) => tensorOf(this.shapes[operand], type));
    const { runner, numSlices } = yield* this.#differentiationFor(wanted);
    this.#device = runner.device;
    const inputs = [...operands, conjugate(outputGradient.slice(), type)];
    const results = yield* runner.run(inputs, refineSlices(ranges, this.plan.info.slices, numSlices), progress);
    yield* addOverRanks(comm, results);
    return results.map((data, index) => tensorOf(this.shapes[wanted[index]], type, conjugate(data, type)));
  }

  [Symbol.dispose](): void {
    this.#runner?.[Symbol.dispose]();
    this.#differentiation?.runner[Symbol.dispose]();
  }

  *#differentiationFor(wanted: readonly number[]): Steps<Differentiation> {
    const operands = wanted.join();
    if (this.#differentiation?.operands === operands) return this.#differentiation;
    this.#differentiation?.runner[Symbol.dispose]();
    this.#differentiation = undefined;
    const { program } = yield* fitToMemory(this.network, this.plan, { ...this.settings, gradientsOf: wanted });
    this.#differentiation = { operands, numSlices: program.numSlices, runner: new Runner(program, this.settings) };
    return this.#differentiation;
  }
}
