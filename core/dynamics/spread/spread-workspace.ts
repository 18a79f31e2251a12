import type { Communicator } from "../../comm/index.js";
import type { Device, Job, JobControl } from "../../extension/index.js";
import { type Complex, complex } from "../../math/complex.js";
import type {
  Arithmetic,
  DynamicsEngine,
  ErrorScale,
  KroneckerTerm,
  OdeState,
  Workspace,
  WorkspaceRequest,
} from "../engine.js";
import { LONGEST_INLINE_RUN } from "../integration/lockstep.js";
import { type Blocks, couplingsOf, type RowRange, traceTermsOf } from "./blocks.js";

/** What one other rank has to do with an action. */
interface Visit {
  readonly peer: number;
  readonly taken: RowRange;
  readonly given: RowRange;
  /** Undefined if nothing is taken. */
  readonly action?: number;
}

/** Each of its two uses is compiled when it is first needed. */
interface SpreadAction {
  readonly terms: readonly KroneckerTerm[];
  readonly numSlots: number;
  product?: { readonly own: number; readonly visits: readonly Visit[] };
  trace?: number;
}

/** Where a measurement that the local workspace has queued belongs among the results. */
interface Measurement {
  readonly from: number;
  readonly to: number;
  /** What takes a complex value to that of the states as the caller knows them. An error has none. */
  readonly factor?: Complex;
}

type Command = () => void | Promise<void>;

/** An integrator swaps the numbers within its states, so a command that waits keeps a copy. */
const copyOf = ({ id }: OdeState): OdeState => ({ id });

/**
 * A whole Hermitian matrix is stored as Re + Im, and errors are measured on those numbers. Its blocks are stored times
 * this factor: their real parts are then Re + Im, and their imaginary parts the same numbers, mirrored and negated. So
 * the errors are the same, and an integrator takes the steps that it takes in one process.
 */
const HERMITIAN_FACTOR = complex(1, -1);

/** Multiplies interleaved numbers in place. */
function multiplyAll(data: Float64Array, { re, im }: Complex): void {
  if (re === 1 && im === 0) return;
  for (let n = 0; n < data.length; n += 2) {
    const real = data[n];
    data[n] = real * re - data[n + 1] * im;
    data[n + 1] = real * im + data[n + 1] * re;
  }
}

/**
 * States whose rows are divided among ranks. Each rank's block lives in a workspace of the engine's. An action fetches
 * the rows that it needs of other blocks, one rank at a time, and measurements are summed over the ranks.
 */
export class SpreadWorkspace implements Arithmetic {
  results = new Float64Array();
  readonly #engine: DynamicsEngine;
  readonly #comm: Communicator;
  readonly #job: Job;
  readonly #control: JobControl;
  readonly #local: Workspace;
  readonly #blocks: Blocks;
  readonly #rows: number;
  /** The blocks hold the states times `factor`. The other two undo that, in a state and in an inner product. */
  readonly #factor: Complex;
  readonly #inverse: Complex;
  readonly #squaredInverse: Complex;
  readonly #actions = new Map<number, SpreadAction>();
  #numActions = 0;
  #queue: Command[] = [];
  #numResults = 0;
  #measured: Measurement[] = [];
  #errorPlaces: number[] = [];
  /** Holds the rows of another rank. */
  #guest?: OdeState;

  constructor(engine: DynamicsEngine, comm: Communicator, job: Job, request: WorkspaceRequest) {
    const height = Math.ceil(request.rows / comm.size);
    this.#engine = engine;
    this.#comm = comm;
    this.#job = job;
    this.#control = { signal: job.signal };
    this.#rows = request.rows;
    this.#blocks = { rank: comm.rank, size: comm.size, height, columns: request.columns };
    const factor = request.isHermitian ? HERMITIAN_FACTOR : complex(1);
    const squaredSize = factor.re ** 2 + factor.im ** 2;
    this.#factor = factor;
    this.#inverse = complex(factor.re / squaredSize, -factor.im / squaredSize);
    this.#squaredInverse = complex(1 / squaredSize);
    // A block of a Hermitian matrix is not Hermitian.
    this.#local = engine.createWorkspace({ ...request, rows: height, isHermitian: false });
  }

  get device(): Device {
    return this.#local.device;
  }

  /** Waiting for other ranks has no bound. It also makes all ranks run their queues at the same points. */
  get queuedCost(): number {
    return this.#queue.length === 0 ? 0 : Number.MAX_VALUE;
  }

  allocate(): OdeState {
    return this.#local.allocate();
  }

  release(state: OdeState): void {
    const released = copyOf(state);
    this.#queue.push(async () => {
      await this.#runLocal();
      this.#local.release(released);
    });
  }

  /** Keeps this rank's rows of the whole. No queued work may use the state. */
  write(state: OdeState, data: Float64Array): void {
    const { rank, height, columns } = this.#blocks;
    const block = new Float64Array(2 * height * columns);
    block.set(data.subarray(rank * block.length, (rank + 1) * block.length));
    multiplyAll(block, this.#factor);
    this.#local.write(state, block);
  }

  /** The whole state, on every rank. */
  async gather(state: OdeState): Promise<Float64Array> {
    if (this.#queue.length > 0) await this.flush();
    const block = this.#local.read(state);
    multiplyAll(block, this.#inverse);
    const whole = new Float64Array(this.#comm.size * block.length);
    await this.#comm.allGatherAsync(block, whole, this.#control);
    const length = 2 * this.#rows * this.#blocks.columns;
    return length === whole.length ? whole : whole.slice(0, length);
  }

  compile(terms: readonly KroneckerTerm[], numSlots: number): number {
    this.#actions.set(this.#numActions, { terms, numSlots });
    return this.#numActions++;
  }

  discard(action: number): void {
    this.#queue.push(() => {
      const { product, trace } = this.#action(action);
      const compiled = [trace, product?.own, ...(product?.visits ?? []).map((visit) => visit.action)];
      for (const local of compiled) if (local !== undefined) this.#local.discard(local);
      this.#actions.delete(action);
    });
  }

  combine(out: OdeState, weights: ArrayLike<number>, states: readonly OdeState[]): void {
    const fixed = [copyOf(out), Array.from(weights), states.map(copyOf)] as const;
    this.#queue.push(() => this.#local.combine(...fixed));
  }

  apply(out: OdeState, input: OdeState, action: number, coefficients: Float64Array, accumulates: boolean): void {
    const [target, source, slots] = [copyOf(out), copyOf(input), coefficients.slice()];
    this.#queue.push(async () => {
      const { own, visits } = this.#productOf(this.#action(action));
      this.#local.apply(target, source, own, slots, accumulates);
      for (const visit of visits) {
        const guest = await this.#swapRows(visit, source);
        if (visit.action !== undefined) this.#local.apply(target, guest, visit.action, slots, true);
      }
    });
  }

  measureDot(left: OdeState, right: OdeState): number {
    const fixed = [copyOf(left), copyOf(right)] as const;
    return this.#measure(this.#squaredInverse, () => this.#local.measureDot(...fixed));
  }

  measureError(weights: ArrayLike<number>, states: readonly OdeState[], scale: ErrorScale): number {
    const fixedScale = { ...scale, before: copyOf(scale.before), after: copyOf(scale.after) };
    const fixed = [Array.from(weights), states.map(copyOf), fixedScale] as const;
    return this.#measure(undefined, () => this.#local.measureError(...fixed));
  }

  measureTrace(input: OdeState, action: number, coefficients: Float64Array): number {
    const [source, slots] = [copyOf(input), coefficients.slice()];
    return this.#measure(this.#inverse, () => {
      const entry = this.#action(action);
      entry.trace ??= this.#local.compile(traceTermsOf(entry.terms, this.#blocks), entry.numSlots);
      return this.#local.measureTrace(source, entry.trace, slots);
    });
  }

  /** Runs the queue, and gives its results. */
  async flush(): Promise<Float64Array> {
    await this.#job.checkpoint();
    const [queue, errorPlaces] = [this.#queue, this.#errorPlaces];
    const results = new Float64Array(this.#numResults);
    [this.results, this.#queue, this.#errorPlaces, this.#numResults] = [results, [], [], 0];
    for (const command of queue) await command();
    await this.#runLocal();
    if (results.length > 0) await this.#comm.allReduceAsync(results, this.#control);
    for (const place of errorPlaces) results[place] = Math.sqrt((results[place] * this.#blocks.height) / this.#rows);
    return results;
  }

  [Symbol.dispose](): void {
    this.#local[Symbol.dispose]();
  }

  #action(number: number): SpreadAction {
    return this.#actions.get(number) as SpreadAction;
  }

  #productOf(entry: SpreadAction): NonNullable<SpreadAction["product"]> {
    if (entry.product) return entry.product;
    const { rank, size } = this.#blocks;
    const couplings = couplingsOf(entry.terms, this.#blocks);
    // In round r a rank meets the one whose number adds up with its own to r, so no two wait for different partners.
    const visits = couplings
      .map((_, round) => (round - rank + size) % size)
      .filter((peer) => peer !== rank && couplings[peer].taken.end + couplings[peer].given.end > 0)
      .map((peer): Visit => {
        const { terms, taken, given } = couplings[peer];
        return { peer, taken, given, action: taken.end > 0 ? this.#local.compile(terms, entry.numSlots) : undefined };
      });
    entry.product = { own: this.#local.compile(couplings[rank].terms, entry.numSlots), visits };
    return entry.product;
  }

  async #swapRows({ peer, taken, given }: Visit, source: OdeState): Promise<OdeState> {
    this.#guest ??= this.#local.allocate();
    await this.#runLocal();
    const sent = this.#local.memoryOf(source, given.start, given.end);
    const received = this.#local.memoryOf(this.#guest, taken.start, taken.end);
    try {
      for (const plane of sent.keys()) {
        await this.#comm.exchangeAsync(peer, sent[plane], received[plane], this.#control);
      }
    } finally {
      for (const buffer of [...sent, ...received]) buffer.dispose();
    }
    return this.#guest;
  }

  #measure(factor: Measurement["factor"], queueLocally: () => number): number {
    const to = this.#numResults;
    this.#numResults += factor ? 2 : 1;
    if (!factor) this.#errorPlaces.push(to);
    this.#queue.push(() => void this.#measured.push({ from: queueLocally(), to, factor }));
    return to;
  }

  /** An error is a root mean square, so it is its square that adds up. */
  async #runLocal(): Promise<void> {
    const local = this.#local;
    if (local.queuedCost > LONGEST_INLINE_RUN) await this.#engine.runAsync([local], this.#control);
    else this.#engine.run([local]);
    for (const { from, to, factor } of this.#measured) {
      if (factor) {
        this.results.set(local.results.subarray(from, from + 2), to);
        multiplyAll(this.results.subarray(to, to + 2), factor);
      } else this.results[to] = local.results[from] ** 2;
    }
    this.#measured = [];
  }
}
