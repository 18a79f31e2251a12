import { checkOptions, type JobControl, type Runtime, showValue, wrongArgument } from "../../extension/index.js";
import { complex, type Scalar } from "../../math/complex.js";
import { type Complex, deriveSeed, randomSeed, Tensor } from "../../math/index.js";
import { sizeOfSpace } from "../../operators/embed.js";
import type { Operator } from "../../operators/index.js";
import {
  checkDimensions,
  checkIndex,
  checkLevels,
  checkModes,
  checkSameModes,
  type ModeGate,
  readFactors,
  readPreparation,
  readSites,
} from "./arguments.js";
import { type Chain, MAX_MODES, type MpsEngine, mpsEngines, type Truncation } from "./engine.js";
import { chainsFor, Members, type Task } from "./members.js";
import {
  type MpoOptions,
  type MpsExpectationOptions,
  type MpsMemberOptions,
  type MpsOptions,
  type MpsSampleOptions,
  schemas,
  type TruncateOptions,
} from "./options.js";
import { type LevelCount, Tasks } from "./tasks.js";

/** As many take 16 GiB. */
const MAX_LISTED_AMPLITUDES = 2 ** 30;

/**
 * A pure state on a row of modes, as one tensor for each; or a batch of such states. Numbers come back one for each
 * member, and arrays from one member. Truncation keeps the norm. It stays in native memory until `dispose()`, `using`
 * or the collector frees it.
 */
export class MatrixProductState implements Disposable {
  readonly dimensions: readonly number[];
  readonly batchSize: number;
  readonly #truncation: Truncation;
  readonly #runtime?: Runtime;
  readonly #engine: MpsEngine;
  readonly #members: Members;
  readonly #tasks: Tasks;

  /** The basis state with these `levels`, by default all 0. */
  constructor(dimensions: readonly number[], options?: MpsOptions & { readonly levels?: readonly number[] }) {
    const owner = "MatrixProductState";
    this.dimensions = checkDimensions(owner, dimensions);
    const checked = checkOptions(schemas.basisState, options, owner);
    const { levels = dimensions.map(() => 0), maxBond, cutoff } = checked;
    checkLevels(owner, levels, dimensions);
    this.batchSize = checked.batchSize;
    if (this.batchSize * dimensions.length > MAX_MODES) {
      const found = `${this.batchSize} times ${dimensions.length}`;
      throw wrongArgument(
        owner,
        `holds at most ${MAX_MODES} modes in all its members, but got ${found}`,
        "LIMIT_EXCEEDED",
      );
    }
    this.#truncation = { maxBond, cutoff };
    this.#runtime = checked.runtime;
    this.#engine = mpsEngines.in(this.#runtime).get("native");
    this.#members = new Members(
      chainsFor(new Array(this.batchSize).fill(levels), (own) => this.#engine.basisState(dimensions, own)),
    );
    this.#tasks = new Tasks(this.dimensions, this.#truncation);
  }

  /** See `setTensors`. */
  static fromTensors(tensors: readonly Tensor[], options?: MpsOptions): MatrixProductState {
    const { dimensions } = readSites("fromTensors", tensors, "state");
    return new MatrixProductState(dimensions, checkOptions(schemas.state, options, "fromTensors")).setTensors(tensors);
  }

  /** Mode 0 is the least significant digit of the index. The amplitudes need not be normalized. */
  static fromAmplitudes(
    dimensions: readonly number[],
    amplitudes: Tensor | readonly Scalar[],
    options?: MpsOptions,
  ): MatrixProductState {
    const gate = readPreparation(amplitudes, checkDimensions("fromAmplitudes", dimensions));
    const state = new MatrixProductState(dimensions, checkOptions(schemas.state, options, "fromAmplitudes"));
    for (const chain of state.#members.all()) chain.applyGates([gate], state.#truncation).run();
    return state;
  }

  /**
   * Copies tensors of the shape [left bond, level, right bond] into one member or all, and truncates nothing. Those at
   * the ends may leave out their outer bonds, which are 1.
   */
  setTensors(tensors: readonly Tensor[], member?: number): this {
    const { sites, dimensions } = readSites("setTensors", tensors, "state");
    checkSameModes("setTensors", dimensions, this.dimensions);
    this.#replace(this.#members.indices("setTensors", member), () => this.#engine.fromSites(sites));
    return this;
  }

  /** Copies, of the shape [left bond, level, right bond]. Any other call may change their gauge. */
  tensors(member = 0): Tensor<"complex">[] {
    const sites = this.#members.at("tensors", member).sites();
    return sites.map(({ left, levels, right, data }) => Tensor.complex([left, levels, right], data));
  }

  /** Bond `n` joins mode `n` to the next. */
  bondDimensions(member = 0): number[] {
    return [...this.#members.at("bondDimensions", member).bonds()];
  }

  /** The share of the weight that all truncations so far have dropped. */
  discardedWeight(): number[] {
    return this.#members.all().map((chain) => chain.discardedWeight);
  }

  clone(): MatrixProductState {
    const chains = this.#members.all();
    const settings = { ...this.#truncation, batchSize: this.batchSize, runtime: this.#runtime };
    const copy = new MatrixProductState(this.dimensions, settings);
    copy.#replace([...chains.keys()], (member) => chains[member].clone());
    return copy;
  }

  scale(factors: Scalar | readonly Scalar[]): this {
    const checked = readFactors("scale", factors, this.batchSize);
    for (const [member, chain] of this.#members.all().entries()) chain.multiply(checked[member]);
    return this;
  }

  /** Adds `factors` times `other`, and truncates. */
  accumulate(other: MatrixProductState, factors: Scalar | readonly Scalar[] = 1): this {
    const added = this.#chainsOf("accumulate", other);
    const checked = readFactors("accumulate", factors, this.batchSize);
    for (const [member, chain] of this.#members.all().entries()) chain.add(added[member], checked[member]);
    return this.truncate();
  }

  normalize(): this {
    for (const chain of this.#nonzeroChains("normalize")) chain.normalize();
    return this;
  }

  /** Makes the tensors before `centre` left isometries, and those after it right isometries. */
  canonicalize(centre = 0): this {
    checkIndex("canonicalize", "mode", centre, this.dimensions.length);
    for (const chain of this.#members.all()) chain.moveCentre(centre);
    return this;
  }

  /** Cuts every bond once. The options hold for this call alone. */
  truncate(options?: TruncateOptions): this {
    this.#members.run(this.#tasks.truncate(checkOptions(schemas.truncate.plain, options, "truncate")));
    return this;
  }

  async truncateAsync(options?: TruncateOptions & JobControl): Promise<void> {
    const checked = checkOptions(schemas.truncate.async, options, "truncateAsync");
    return this.#runAsync(this.#tasks.truncate(checked), checked);
  }

  /** Applies them in order. One call with many gates is faster than many calls. */
  applyGates(gates: readonly ModeGate[], options?: MpsMemberOptions): this {
    this.#members.run(this.#tasks.applyGates(gates, checkOptions(schemas.gates.plain, options, "applyGates")));
    return this;
  }

  async applyGatesAsync(gates: readonly ModeGate[], options?: MpsMemberOptions & JobControl): Promise<void> {
    const checked = checkOptions(schemas.gates.async, options, "applyGatesAsync");
    return this.#runAsync(this.#tasks.applyGates(gates, checked), checked);
  }

  /** A matrix product operator on a run of modes, as tensors of the shape [left bond, output, input, right bond]. */
  applyMpo(tensors: readonly Tensor[], options?: MpoOptions): this {
    this.#members.run(this.#tasks.applyMpo(tensors, checkOptions(schemas.mpo.plain, options, "applyMpo")));
    return this;
  }

  async applyMpoAsync(tensors: readonly Tensor[], options?: MpoOptions & JobControl): Promise<void> {
    const checked = checkOptions(schemas.mpo.async, options, "applyMpoAsync");
    return this.#runAsync(this.#tasks.applyMpo(tensors, checked), checked);
  }

  /** Draws a level of `mode` for each member, which collapses onto it and is normalized. */
  measure(mode: number, options?: { readonly seed?: number }): number[] {
    const { seed = randomSeed() } = checkOptions(schemas.measure, options, "measure");
    checkIndex("measure", "mode", mode, this.dimensions.length);
    const size = this.dimensions[mode];
    const levels = this.#nonzeroChains("measure").map((_, member) => {
      const [level] = this.sample({ modes: [mode], shots: 1, seed: deriveSeed(seed, member), member })[0].levels;
      const projector = Tensor.real([size, size]);
      projector.set([level, level], 1);
      this.applyGates([{ matrix: projector, modes: [mode] }], { member });
      return level;
    });
    this.normalize();
    return levels;
  }

  squaredNorm(): number[] {
    return this.#members.all().map((chain) => chain.norm() ** 2);
  }

  /** Of the density matrix, so it equals the squared norm. */
  trace(): Complex[] {
    return this.squaredNorm().map((square) => complex(square));
  }

  /** <this|other>. */
  innerProduct(other: MatrixProductState): Complex[] {
    const kets = this.#chainsOf("innerProduct", other);
    return this.#members.all().map((chain, member) => chain.innerProduct(kets[member]));
  }

  /** `levels` has one for each mode. */
  amplitude(levels: readonly number[]): Complex[] {
    checkLevels("amplitude", levels, this.dimensions);
    return this.#members.all().map((chain) => chain.amplitude(levels));
  }

  /** All amplitudes as a vector, with mode 0 the least significant digit of the index. */
  toTensor(member = 0): Tensor<"complex"> {
    const size = sizeOfSpace(this.dimensions);
    if (size > MAX_LISTED_AMPLITUDES) {
      throw wrongArgument(
        "toTensor",
        `lists at most 2^30 amplitudes, but there are ${size}. Use amplitude`,
        "LIMIT_EXCEEDED",
      );
    }
    return Tensor.complex([size], this.#members.at("toTensor", member).amplitudes(0, size));
  }

  // The rest answer for the normalized state.

  /** The operator need not be Hermitian. */
  expectation(operator: Operator, options?: MpsExpectationOptions): Complex[] {
    const checked = checkOptions(schemas.expectation.plain, options, "expectation");
    return this.#members.run(this.#tasks.expectation(operator, checked));
  }

  async expectationAsync(operator: Operator, options?: MpsExpectationOptions & JobControl): Promise<Complex[]> {
    const checked = checkOptions(schemas.expectation.async, options, "expectationAsync");
    return this.#runAsync(this.#tasks.expectation(operator, checked), checked);
  }

  /** The outcomes that came up, the commonest first. The state stays as it is. */
  sample(options?: MpsSampleOptions): LevelCount[] {
    return this.#members.run(this.#tasks.sample(checkOptions(schemas.sample.plain, options, "sample")));
  }

  async sampleAsync(options?: MpsSampleOptions & JobControl): Promise<LevelCount[]> {
    const checked = checkOptions(schemas.sample.async, options, "sampleAsync");
    return this.#runAsync(this.#tasks.sample(checked), checked);
  }

  /** The chance of each value of `modes`, `modes[0]` the least significant digit. */
  probabilities(modes: readonly number[], member = 0): Float64Array {
    checkModes("probabilities", modes, this.dimensions.length);
    return this.#members.at("probabilities", member).probabilities(modes).run();
  }

  /** The density matrix of `modes`, `modes[0]` the least significant digit, with the others traced out. */
  reducedDensityMatrix(modes: readonly number[], member = 0): Tensor<"complex"> {
    checkModes("reducedDensityMatrix", modes, this.dimensions.length);
    const entries = this.#members.at("reducedDensityMatrix", member).densityMatrix(modes);
    const size = sizeOfSpace(modes.map((mode) => this.dimensions[mode]));
    return Tensor.complex([size, size], entries);
  }

  /** Of the bond between mode `bond` and the next. They fall, and their squares add up to 1. */
  schmidtValues(bond: number, member = 0): Float64Array {
    checkIndex("schmidtValues", "bond", bond, this.dimensions.length - 1);
    return this.#members.at("schmidtValues", member).schmidtValues(bond + 1);
  }

  dispose(): void {
    this.#members.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #runAsync<Part, Result>(task: Task<Part, Result>, { signal, onProgress }: JobControl): Promise<Result> {
    return this.#members.runAsync(task, { signal, onProgress, runtime: this.#runtime });
  }

  #replace(members: readonly number[], make: (member: number) => Chain): void {
    const chains = chainsFor(members, make);
    this.#members.exchange(members, chains);
    for (const replaced of chains) replaced.dispose();
  }

  #nonzeroChains(owner: string): readonly Chain[] {
    const chains = this.#members.all();
    const zero = chains.findIndex((chain) => chain.norm() === 0);
    if (zero >= 0) throw wrongArgument(owner, `needs a state that is not zero, but member ${zero} is`);
    return chains;
  }

  #chainsOf(owner: string, other: MatrixProductState): readonly Chain[] {
    if (!(other instanceof MatrixProductState)) {
      throw wrongArgument(owner, `needs a MatrixProductState, but got ${showValue(other)}`);
    }
    checkSameModes(owner, other.dimensions, this.dimensions);
    if (other.batchSize !== this.batchSize) {
      throw wrongArgument(owner, `needs a batch of ${this.batchSize}, but got one of ${other.batchSize}`);
    }
    return other.#members.all();
  }
}
