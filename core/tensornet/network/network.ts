import { type Communicator, resolveComm } from "../../comm/index.js";
import {
  checkOptions,
  type Device,
  type JobControl,
  KetworkError,
  runJob,
  runStepsAsync,
  type Steps,
} from "../../extension/index.js";
import { readBytes, type TextSource, writeWhole } from "../../io/index.js";
import { Tensor } from "../../math/index.js";
import type { Precision } from "../../math/precision.js";
import { type Expression, type PathInfo, parseNetwork } from "../paths/index.js";
import { Contraction } from "./contraction.js";
import { bytesOf } from "./engine.js";
import {
  checkList,
  checkOperand,
  checkOperandNumbers,
  commonType,
  numbersOf,
  numbersOfAll,
  type Operand,
  type Shape,
} from "./operands.js";
import {
  gradientSchema,
  type LoadNetworkOptions,
  loadSchema,
  type NetworkGradientOptions,
  type NetworkOptions,
  type NetworkRunOptions,
  networkSchema,
  runSchema,
} from "./options.js";
import { planningInputs, planOnRanks, runOnRanks } from "./ranks.js";
import { readSavedNetwork, restore, type SavedNetwork, toSaved } from "./saved.js";

export interface NetworkInfo extends PathInfo {
  /** The bytes that `contract` takes on its device: a copy of the operands, the intermediates and the output. */
  readonly memory: number;
}

/** An einsum that is planned once and run on any data of its shapes. It takes no memory for tensors until it is run. */
export class Network implements Disposable {
  readonly info: NetworkInfo;
  readonly shapes: readonly (readonly number[])[];
  readonly outputShape: readonly number[];
  readonly kind: "real" | "complex";
  readonly precision: Precision;
  readonly #contraction: Contraction;
  readonly #comm: Communicator;
  #isBusy = false;
  #isDisposed = false;

  private constructor(contraction: Contraction, comm: Communicator) {
    const { type } = contraction.settings;
    this.info = { ...structuredClone(contraction.plan.info), memory: contraction.memorySize * bytesOf(type) };
    this.shapes = contraction.shapes;
    this.outputShape = contraction.outputShape;
    this.kind = type.kind;
    this.precision = type.precision;
    this.#contraction = contraction;
    this.#comm = comm;
  }

  /** Finds a path and slices it. Of each operand, a tensor or a bare shape, it reads only the shape and the type. */
  static async create(
    expression: Expression,
    operands: readonly (Tensor<"real" | "complex"> | readonly number[])[],
    options?: NetworkOptions,
  ): Promise<Network> {
    const { comm: choice, ...checked } = checkOptions(networkSchema, options, "Network.create");
    checkList(operands);
    const given = Array.from(operands, (operand, n): Operand | Shape =>
      Array.isArray(operand) ? operand : checkOperand(operand, `Operand ${n}, unless it is a shape,`),
    );
    const network = parseNetwork(
      expression,
      given.map((operand) => (operand instanceof Tensor ? operand.shape : operand)),
    );
    checkOperandNumbers("constants", checked.constants ?? [], given.length);
    const common = commonType(given);
    const type = { kind: checked.kind ?? common.kind, precision: checked.precision ?? common.precision };
    const comm = resolveComm(choice, checked.runtime);
    const settings = { ...checked, type, localRank: comm.localRank };
    const description = { name: "Network.create", inputs: planningInputs(network, settings) };
    const planned = await runOnRanks(comm, description, checked, (own) => planOnRanks(own, network, settings, [0, 1]));
    return new Network(new Contraction(network, planned, settings), comm);
  }

  /** Takes what `toJSON` gave, or its JSON text. There is no search. */
  static async fromJSON(saved: SavedNetwork | TextSource, options?: LoadNetworkOptions): Promise<Network> {
    const { comm: choice, ...checked } = checkOptions(loadSchema, options, "Network.fromJSON");
    const comm = resolveComm(choice, checked.runtime);
    const steps = restore(readSavedNetwork(saved), { ...checked, localRank: comm.localRank });
    return new Network(await runJob("Network.fromJSON", checked, (job) => runStepsAsync(steps, job)), comm);
  }

  static async load(path: string, options?: LoadNetworkOptions): Promise<Network> {
    checkOptions(loadSchema, options, "Network.load");
    return Network.fromJSON(await readBytes(path), options);
  }

  /** Where it last ran; undefined until it has. */
  get device(): Device | undefined {
    return this.#contraction.device;
  }

  /** Leave the operands unchanged until it settles. */
  async contract(
    operands: readonly Tensor<"real" | "complex">[],
    options?: NetworkRunOptions,
  ): Promise<Tensor<"real" | "complex">> {
    const { slices, ...control } = checkOptions(runSchema, options, "Network.contract");
    const inputs = numbersOfAll(operands, this.shapes, this.#contraction.settings.type);
    return this.#run("Network.contract", { operands: inputs, slices }, control, (comm) =>
      this.#contraction.output(inputs, { comm, slices, progress: [0, 1] }),
    );
  }

  /**
   * Given the gradient of a real loss L at the output, gives its gradient at the operands. For complex numbers each is
   * dL/d(re) + i dL/d(im), so a step against it goes downhill.
   */
  async gradients(
    operands: readonly Tensor<"real" | "complex">[],
    outputGradient: Tensor<"real" | "complex">,
    options?: NetworkGradientOptions,
  ): Promise<Tensor<"real" | "complex">[]> {
    const { slices, withRespectTo, ...control } = checkOptions(gradientSchema, options, "Network.gradients");
    const { constants, type } = this.#contraction.settings;
    const isConstant = new Set(constants);
    const wanted = withRespectTo ?? [...this.shapes.keys()].filter((operand) => !isConstant.has(operand));
    checkOperandNumbers("withRespectTo", wanted, this.shapes.length);
    const inputs = numbersOfAll(operands, this.shapes, type);
    const seed = numbersOf(outputGradient, this.outputShape, type, "The output's gradient");
    const given = { operands: inputs, outputGradient: seed, withRespectTo: wanted, slices };
    return this.#run("Network.gradients", given, control, (comm) =>
      this.#contraction.gradients(inputs, seed, wanted, { comm, slices, progress: [0, 1] }),
    );
  }

  toJSON(): SavedNetwork {
    return toSaved(this.#contraction);
  }

  /** Writes `toJSON()` to a file, whole or not at all. */
  save(path: string): Promise<void> {
    return writeWhole(path, `${JSON.stringify(this)}\n`);
  }

  /** Frees its memory, at once or when the job that is using it ends. */
  dispose(): void {
    this.#isDisposed = true;
    if (!this.#isBusy) this.#contraction[Symbol.dispose]();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  async #run<Result>(
    name: string,
    given: Readonly<Record<string, unknown>>,
    control: JobControl,
    stepsOn: (comm: Communicator) => Steps<Result>,
  ): Promise<Result> {
    if (this.#isDisposed) throw new KetworkError("DISPOSED", "This network was disposed of; make a new one.");
    if (this.#isBusy) throw new KetworkError("BUSY", "Another job is using this network; await that job first.");
    this.#isBusy = true;
    try {
      const { runtime } = this.#contraction.settings;
      return await runOnRanks(
        this.#comm,
        { name, inputs: { network: this, ...given } },
        { ...control, runtime },
        stepsOn,
      );
    } finally {
      this.#isBusy = false;
      if (this.#isDisposed) this.dispose();
    }
  }
}
