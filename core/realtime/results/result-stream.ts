import { KetworkError, showValue } from "../../extension/index.js";
import { type ConvolutionMode, type FftOutput, streamFunctions } from "./functions.js";
import { type Arithmetic, broadcast, combine, type Numeric, type ResultItem, toItem } from "./items.js";
import {
  averaging,
  buffering,
  counting,
  flattening,
  mapping,
  type Operator,
  Outlet,
  skipping,
  skippingLast,
  taking,
  zipping,
} from "./operators.js";
import { type Origin, requireUnstarted } from "./run.js";
import type { SavedResult } from "./saved-result.js";

type Nested<Item, Lengths extends readonly number[]> = Lengths extends readonly [number, ...infer Rest extends number[]]
  ? Nested<Item, Rest>[]
  : number extends Lengths["length"]
    ? ResultItem
    : Item;

type Operand<Item> = ResultStream<Item> | number;

/** Items on their way to being saved. Each operator makes a new stream, and a stream may feed any number of them. */
export class ResultStream<Item = ResultItem> {
  readonly #origin: Origin;
  readonly #outlet: Outlet;

  /** @internal */
  constructor(origin: Origin, outlet: Outlet) {
    this.#origin = origin;
    this.#outlet = outlet;
  }

  /** Keeps the latest item. */
  save(name: string): SavedResult<Item | undefined> {
    return this.#store(name, false) as SavedResult<Item | undefined>;
  }

  /** Keeps every item. Nothing else in a pipeline grows with the run. */
  saveAll(name: string): SavedResult<Item[]> {
    return this.#store(name, true) as SavedResult<Item[]>;
  }

  /** Gathers full arrays of this shape: `buffer(n, m)` is `buffer(m).buffer(n)`. */
  buffer<Lengths extends [number, ...number[]]>(...lengths: Lengths): ResultStream<Nested<Item, Lengths>> {
    if (lengths.length === 0) throw new KetworkError("INVALID_ARGUMENT", "buffer needs a length, as in buffer(10).");
    const [outermost, ...inner] = lengths.map((length) => buffering(length, length));
    return inner.reduceRight((stream: ResultStream<unknown>, next) => stream.#pipe(next), this).#pipe(outermost);
  }

  /** Gathers full arrays of `length` items, which begin `skip` items apart. */
  bufferAndSkip(length: number, skip: number): ResultStream<Item[]> {
    return this.#pipe(buffering(length, skip));
  }

  /** Sends on the numbers or booleans of each array, one by one. */
  flatten(): ResultStream<Item extends readonly unknown[] ? FlatArray<Item, 8> : Item> {
    return this.#pipe(flattening);
  }

  skip(count: number): ResultStream<Item> {
    return this.#pipe(skipping(count));
  }

  /** Holds back the latest `count` items, so the run's last ones never come. */
  skipLast(count: number): ResultStream<Item> {
    return this.#pipe(skippingLast(count));
  }

  take(count: number): ResultStream<Item> {
    return this.#pipe(taking(count));
  }

  /** The mean of all items so far, element by element. */
  average(): ResultStream<Item> {
    return this.#pipe(averaging());
  }

  /** The counts so far. A value counts in the first bin that holds it, edges included, or else in none. */
  histogram(bins: readonly (readonly [lowest: number, highest: number])[]): ResultStream<number[]> {
    return this.#pipe(counting(bins));
  }

  /** Changes each item by one of `streamFunctions`, or by a function of your own. */
  map<Result extends ResultItem>(change: (item: Item) => Result): ResultStream<Result> {
    if (typeof change !== "function") {
      throw new KetworkError("INVALID_ARGUMENT", `map takes a function, but got ${showValue(change)}.`);
    }
    // Other streams share the item, so the function gets a copy.
    return this.#change((item) => toItem(change(toItem(item, "An item") as Item), "What map's function returns"));
  }

  /** Pairs each item with the other stream's item of the same number. */
  zip<Other>(other: ResultStream<Other>): ResultStream<[Item, Other]> {
    return this.#join(other, (left, right) => [left, right]);
  }

  /** Element by element, with a stream of the same shape or with a number. So too the next three. */
  add(other: Operand<Item>): ResultStream<Item> {
    return this.#calculate("add", other, (left, right) => left + right);
  }

  subtract(other: Operand<Item>): ResultStream<Item> {
    return this.#calculate("subtract", other, (left, right) => left - right);
  }

  multiply(other: Operand<Item>): ResultStream<Item> {
    return this.#calculate("multiply", other, (left, right) => left * right);
  }

  divide(other: Operand<Item>): ResultStream<Item> {
    return this.#calculate("divide", other, (left, right) => left / right);
  }

  booleanToInt(): ResultStream<Numeric<Item>> {
    return this.#change(streamFunctions.booleanToInt() as (item: ResultItem) => ResultItem);
  }

  multiplyBy(factor: number): ResultStream<Item>;
  multiplyBy(factors: ArrayLike<number>): ResultStream<Item extends number ? number[] : Item>;
  multiplyBy(factor: number | ArrayLike<number>): ResultStream<unknown> {
    return this.#change(streamFunctions.multiplyBy(factor));
  }

  dotProduct(vector: ArrayLike<number>): ResultStream<number> {
    return this.#change(streamFunctions.dotProduct(vector));
  }

  convolution(vector: ArrayLike<number>, mode?: ConvolutionMode): ResultStream<number[]> {
    return this.#change(streamFunctions.convolution(vector, mode));
  }

  fft(output?: "normal"): ResultStream<[re: number, im: number][]>;
  fft(output: "abs" | "angle"): ResultStream<number[]>;
  fft(output?: FftOutput): ResultStream<unknown> {
    return this.#change(streamFunctions.fft(output));
  }

  tupleMultiply(): ResultStream {
    return this.#change(streamFunctions.tupleMultiply());
  }

  tupleDotProduct(): ResultStream<number> {
    return this.#change(streamFunctions.tupleDotProduct());
  }

  tupleConvolution(mode?: ConvolutionMode): ResultStream<number[]> {
    return this.#change(streamFunctions.tupleConvolution(mode));
  }

  #pipe<Next>(operator: Operator): ResultStream<Next> {
    requireUnstarted(this.#origin);
    const outlet = new Outlet();
    this.#outlet.listen(operator(outlet), () => outlet.end());
    return new ResultStream(this.#origin, outlet);
  }

  #change<Next>(change: (item: ResultItem) => ResultItem): ResultStream<Next> {
    return this.#pipe(mapping(change));
  }

  #join<Other, Next>(
    other: ResultStream<Other>,
    join: (left: ResultItem, right: ResultItem) => ResultItem,
  ): ResultStream<Next> {
    const { run, feeds } = this.#origin;
    if (!(other instanceof ResultStream) || other.#origin.run !== run) {
      throw new KetworkError("INVALID_ARGUMENT", `Expected a stream of the same Results, but got ${showValue(other)}.`);
    }
    const origin = { run, feeds: [...new Set([...feeds, ...other.#origin.feeds])] };
    requireUnstarted(origin);
    return new ResultStream(origin, zipping([this.#outlet, other.#outlet], join));
  }

  #calculate(name: string, other: Operand<Item>, operation: Arithmetic): ResultStream<Item> {
    if (typeof other === "number") return this.#change((item) => broadcast(item, other, operation, name));
    return this.#join(other, (left, right) => combine(left, right, operation, name));
  }

  #store(name: string, keepsAll: boolean): SavedResult {
    requireUnstarted(this.#origin);
    const store = this.#origin.run.addStore(name, keepsAll);
    this.#outlet.listen((item) => store.add(item));
    return store;
  }
}
