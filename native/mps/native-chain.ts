import type { Complex } from "../../core/math/index.js";
import type { Chain, ChainGate, Draws, Products, Site, Truncation, Work } from "../../core/tensornet/index.js";
import { awaitNativeJob, type NativeJob } from "../job.js";
import { encodeGates } from "./encode.js";
import { type ChainHandle, chainFunctions } from "./functions.js";

/** Passing over fewer bytes than this is over before a thread could start, so the Async forms do it in place. */
const BRIEF_BYTES = 2 ** 16;

const fromParts = ([re, im]: Float64Array): Complex => ({ re: re + 0, im: im + 0 });

export class NativeChain implements Chain {
  readonly #native = chainFunctions();
  readonly #handle: ChainHandle;
  #bytes: number;

  private constructor(handle: ChainHandle) {
    this.#handle = handle;
    this.#bytes = this.#native.measureSize(handle);
  }

  static basisState(dimensions: ArrayLike<number>, levels: ArrayLike<number>): NativeChain {
    return new NativeChain(chainFunctions().basisState(Uint32Array.from(dimensions), Uint32Array.from(levels)));
  }

  static fromSites(sites: readonly Site[]): NativeChain {
    return new NativeChain(chainFunctions().fromSites(sites));
  }

  get discardedWeight(): number {
    return this.#native.discardedWeight(this.#handle);
  }

  bonds(): Uint32Array {
    return this.#native.bonds(this.#handle);
  }

  sites(): Site[] {
    return this.#native.sites(this.#handle);
  }

  clone(): NativeChain {
    return new NativeChain(this.#native.clone(this.#handle));
  }

  dispose(): void {
    this.#native.dispose(this.#handle);
  }

  addQubits(count: number): void {
    this.#native.addQubits(this.#handle, count);
    this.#measure();
  }

  multiply(factor: Complex): void {
    this.#native.multiply(this.#handle, factor);
  }

  add(other: NativeChain, factor: Complex): void {
    this.#native.add(this.#handle, other.#handle, factor);
    this.#measure();
  }

  normalize(): void {
    this.#native.normalize(this.#handle);
  }

  moveCentre(mode: number): void {
    this.#native.moveCentre(this.#handle, mode);
  }

  truncate(truncation: Truncation): Work<void> {
    return this.#change(this.#work(1, this.#native.truncate, this.#native.truncateAsync, truncation));
  }

  applyGates(gates: readonly ChainGate[], truncation: Truncation): Work<void> {
    const encoded = encodeGates(gates);
    // Each gate on several modes may make the state many times larger.
    const growth = gates.reduce((size, { targets, controls }) => size * 4 ** (targets.length + controls.length - 1), 1);
    const passes = growth + encoded.numbers.length / 64;
    return this.#change(this.#work(passes, this.#native.applyGates, this.#native.applyGatesAsync, encoded, truncation));
  }

  applyMpo(firstMode: number, sites: readonly Site[], truncation: Truncation): Work<void> {
    const { applyMpo, applyMpoAsync } = this.#native;
    return this.#change(this.#work(Infinity, applyMpo, applyMpoAsync, firstMode, sites, truncation));
  }

  norm(): number {
    return this.#native.norm(this.#handle);
  }

  innerProduct(ket: NativeChain): Complex {
    return fromParts(this.#native.innerProduct(this.#handle, ket.#handle));
  }

  amplitude(levels: readonly number[]): Complex {
    return fromParts(this.#native.amplitude(this.#handle, Uint32Array.from(levels)));
  }

  amplitudes(start: number, count: number): Float64Array {
    return count === 0 ? new Float64Array(0) : this.#native.amplitudes(this.#handle, start, count);
  }

  densityMatrix(modes: readonly number[]): Float64Array {
    return this.#native.densityMatrix(this.#handle, Uint32Array.from(modes));
  }

  schmidtValues(mode: number): Float64Array {
    return this.#native.schmidtValues(this.#handle, mode);
  }

  probabilities(modes: readonly number[]): Work<Float64Array> {
    const { probabilities, probabilitiesAsync } = this.#native;
    return this.#work(2 ** (modes.length - 1), probabilities, probabilitiesAsync, Uint32Array.from(modes));
  }

  expectations(products: Products): Work<Float64Array> {
    return this.#work(products.offsets.length, this.#native.expectations, this.#native.expectationsAsync, products);
  }

  sample(modes: readonly number[], digitBits: number, shots: number, seed: number): Work<Draws> {
    const { sample, sampleAsync } = this.#native;
    return this.#work(shots, sample, sampleAsync, Uint32Array.from(modes), digitBits, shots, seed);
  }

  /** `passes` is about how often the work goes over the state, at most. */
  #work<Rest extends unknown[], Result>(
    passes: number,
    plain: (state: ChainHandle, ...rest: Rest) => Result,
    start: (state: ChainHandle, ...rest: Rest) => NativeJob<Result>,
    ...rest: Rest
  ): Work<Result> {
    const run = (): Result => plain(this.#handle, ...rest);
    return {
      run,
      runAsync: async (control) =>
        passes * this.#bytes <= BRIEF_BYTES ? run() : awaitNativeJob(() => start(this.#handle, ...rest), control),
    };
  }

  #change(work: Work<void>): Work<void> {
    return {
      run: () => {
        work.run();
        this.#measure();
      },
      runAsync: (control) => work.runAsync(control).then(() => this.#measure()),
    };
  }

  #measure(): void {
    this.#bytes = this.#native.measureSize(this.#handle);
  }
}
