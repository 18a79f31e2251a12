import { z } from "zod";
import { checkOptions, KetworkError, showValue } from "../../extension/index.js";
import { type Complex, complex, isScalar, type Scalar, toComplex } from "../../math/complex.js";
import type { Tensor } from "../../math/index.js";
import type { OdeState } from "../engine.js";
import { tensorOf } from "../frame.js";
import { densityMatrixOf, type InitialState, readState } from "../states.js";
import { checkMember } from "./batch.js";
import { type Site, siteOf, type WorkStream } from "./work-stream.js";

export interface DenseStateOptions {
  /** 1 by default. */
  readonly batchSize?: number;
}

/** Where a state lives, with a vector for each member. */
export interface Storage {
  readonly site: Site;
  readonly members: OdeState[];
}

const optionsSchema = z.object({ batchSize: z.int().min(1).max(1e6).default(1) });

function free({ site, members }: Storage): void {
  for (const member of members.splice(0)) if (!site.isDisposed) site.workspace.release(member);
}

let dropped: FinalizationRegistry<Storage> | undefined;

export let storageOf: (state: DenseState) => Storage;

/** The storage of `other`, which must be of the same stream, kind and batch size as `storage`. */
export function matching(storage: Storage, other: DenseState): Storage {
  const found = storageOf(other);
  if (found.site === storage.site && found.members.length === storage.members.length) return found;
  throw new KetworkError(
    "INVALID_ARGUMENT",
    "The states must have one WorkStream and batch size, and be all pure or all mixed.",
  );
}

/** Runs the queue, and reads the complex numbers at these places. */
function readComplex({ site }: Storage, places: readonly number[]): Complex[] {
  const results = site.workspace.run();
  return places.map((place) => complex(results[place], results[place + 1]));
}

/** A batch of states in an engine's memory, which start as zeros. A method that measures gives a value for each. */
export abstract class DenseState {
  readonly batchSize: number;
  readonly #storage: Storage;

  static {
    storageOf = (state) => {
      if (!(state instanceof DenseState)) {
        throw new KetworkError("INVALID_ARGUMENT", `Expected a dense state, but got ${showValue(state)}.`);
      }
      if (state.#storage.members.length > 0 && !state.#storage.site.isDisposed) return state.#storage;
      throw new KetworkError("DISPOSED", "This state or its WorkStream was disposed of; make a new one.");
    };
  }

  /** @internal */
  protected constructor(stream: WorkStream, isMixed: boolean, options: DenseStateOptions | undefined) {
    this.batchSize = checkOptions(optionsSchema, options, "a dense state").batchSize;
    const site = siteOf(stream, isMixed);
    this.#storage = { site, members: [] };
    dropped ??= new FinalizationRegistry(free);
    dropped.register(this, this.#storage);
    for (let n = 0; n < this.batchSize; n++) this.#storage.members.push(site.workspace.allocate());
  }

  /** Sets one member, or else all. A mixed state takes a vector for its projector. */
  set(state: InitialState, member?: number): this {
    const { site, members } = storageOf(this);
    const given = readState(state, site.frame.dimensions);
    if (given.isMixed && !site.frame.isMixed) {
      throw new KetworkError("INVALID_ARGUMENT", "A pure state takes a vector. Use a DenseMixedState for a matrix.");
    }
    const data = site.frame.isMixed ? densityMatrixOf(given) : given.data;
    for (const target of member === undefined ? members : [this.#member(member)]) site.workspace.write(target, data);
    return this;
  }

  toTensor(member = 0): Tensor<"complex"> {
    const { site } = storageOf(this);
    return tensorOf(site.frame, site.workspace.read(this.#member(member)));
  }

  /** The sum of the squares of all elements. */
  squaredNorm(): number[] {
    return this.innerProduct(this).map(({ re }) => re);
  }

  /** Of the density matrix, which for a pure state is its squared norm. */
  trace(): Complex[] {
    const storage = storageOf(this);
    return readComplex(
      storage,
      storage.members.map((member) => storage.site.measureTrace(member)),
    );
  }

  /** This state is the one that is conjugated. */
  innerProduct(other: DenseState): Complex[] {
    const storage = storageOf(this);
    const { members, site } = matching(storage, other);
    return readComplex(
      storage,
      members.map((member, n) => site.workspace.measureDot(storage.members[n], member)),
    );
  }

  /** By one factor, or by one for each member. */
  scale(factors: Scalar | readonly Scalar[]): this {
    return this.#addMultiples(this, factors, false);
  }

  /** Adds `factors` times `other`. */
  accumulate(other: DenseState, factors: Scalar | readonly Scalar[] = 1): this {
    return this.#addMultiples(other, factors, true);
  }

  dispose(): void {
    free(this.#storage);
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #member(member: number): OdeState {
    return this.#storage.members[checkMember(member, this.batchSize)];
  }

  #addMultiples(other: DenseState, factors: Scalar | readonly Scalar[], accumulates: boolean): this {
    const { site, members } = storageOf(this);
    const sources = matching(this.#storage, other).members;
    const list = [factors].flat();
    if (!list.every(isScalar) || (list.length !== 1 && list.length !== this.batchSize)) {
      const message = `Expected one finite factor, or a list of ${this.batchSize}, but got ${showValue(factors)}.`;
      throw new KetworkError("INVALID_ARGUMENT", message);
    }
    for (const [n, member] of members.entries()) {
      const { re, im } = toComplex(list[n % list.length]);
      site.addMultiple(member, sources[n], re, im, accumulates);
    }
    site.workspace.run();
    return this;
  }
}

export class DensePureState extends DenseState {
  constructor(stream: WorkStream, options?: DenseStateOptions) {
    super(stream, false, options);
  }
}

export class DenseMixedState extends DenseState {
  constructor(stream: WorkStream, options?: DenseStateOptions) {
    super(stream, true, options);
  }
}
