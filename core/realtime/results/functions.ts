import { z } from "zod";
import { checkOptions, KetworkError, showValue } from "../../extension/index.js";
import { planFourier } from "./fourier.js";
import {
  broadcast,
  checkCount,
  combine,
  isArray,
  mapLeaves,
  type Numeric,
  type ResultItem,
  shapeOf,
  toItem,
  toNumber,
  toPair,
  toVector,
  wrongItem,
} from "./items.js";

/** As in NumPy: every overlap, the middle part as long as the longer vector, or only the complete overlaps. */
export type ConvolutionMode = "full" | "same" | "valid";

export type FftOutput = "normal" | "abs" | "angle";

type Weights = number | ArrayLike<number>;

const SECONDS_PER_NANOSECOND = 1e-9;

const demodSchema = z.object({ integrate: z.boolean().default(true) });

const times = (left: number, right: number): number => left * right;
const plus = (left: number, right: number): number => left + right;

function checkWord<Word extends string>(word: Word, words: readonly Word[], owner: string): void {
  if (words.includes(word)) return;
  throw new KetworkError("INVALID_ARGUMENT", `${owner} must be ${words.join(", ")}, but got ${showValue(word)}.`);
}

function constantVector(values: ArrayLike<number>, owner: string): number[] {
  return toVector(toItem(values, `The constant of ${owner}`), owner);
}

function scalarOrVector(values: Weights, owner: string): number | number[] {
  return typeof values === "number" ? values : constantVector(values, owner);
}

function dot(left: readonly number[], right: readonly number[], owner: string): number {
  if (left.length !== right.length) throw wrongItem(owner, `a vector of ${right.length}`, left);
  return left.reduce((sum, value, index) => sum + value * right[index], 0);
}

function convolver(mode: ConvolutionMode): (left: readonly number[], right: readonly number[]) => number[] {
  checkWord(mode, ["full", "same", "valid"], "The mode of a convolution");
  return (left, right) => {
    const [shorter, longer] = [Math.min(left.length, right.length), Math.max(left.length, right.length)];
    const first = { full: 0, same: (shorter - 1) >> 1, valid: shorter - 1 }[mode];
    const length = { full: longer + shorter - 1, same: longer, valid: longer - shorter + 1 }[mode];
    return Array.from({ length }, (_, offset) => {
      const place = first + offset;
      let sum = 0;
      for (let index = Math.max(0, place - right.length + 1); index <= Math.min(place, left.length - 1); index++) {
        sum += left[index] * right[place - index];
      }
      return sum;
    });
  };
}

function meanAlong(item: ResultItem, axis: number): ResultItem {
  if (!isArray(item) || item.length === 0) throw wrongItem("average", "arrays with the axes that it names", item);
  if (axis > 0) return item.map((part) => meanAlong(part, axis - 1));
  const total = item.reduce((sum, part) => combine(sum, part, plus, "average"));
  return mapLeaves(total, (sum) => toNumber(sum, "average") / item.length);
}

/** Averages within an item: over all its axes, or over those that are named. */
function average(): (item: ResultItem) => number;
function average(axis: number | readonly number[]): (item: ResultItem) => ResultItem;
function average(axis?: number | readonly number[]): (item: ResultItem) => ResultItem {
  const axes = axis === undefined ? undefined : [axis].flat().map((one) => checkCount(one, 0, 31, "An axis"));
  if (axes && new Set(axes).size < axes.length) throw new KetworkError("INVALID_ARGUMENT", "An axis is named twice.");
  return (item) => {
    if (!isArray(item)) throw wrongItem("The function average", "arrays (buffer gathers one)", item);
    const innermostFirst = (axes ?? [...shapeOf(item).keys()]).toSorted((a, b) => b - a);
    return innermostFirst.reduce(meanAlong, item as ResultItem);
  };
}

/** The transform of a vector of numbers, or of [re, im] pairs. "normal" gives such pairs. */
function fft(output?: "normal"): (item: ResultItem) => [re: number, im: number][];
function fft(output: "abs" | "angle"): (item: ResultItem) => number[];
function fft(output?: FftOutput): (item: ResultItem) => ResultItem;
function fft(output: FftOutput = "normal"): (item: ResultItem) => ResultItem {
  checkWord(output, ["normal", "abs", "angle"], "The output of fft");
  let plan = { length: 1, transform: planFourier(1) };
  return (item) => {
    if (!isArray(item) || item.length === 0) throw wrongItem("fft", "a vector of numbers, or of pairs", item);
    const pairs = item.map((value) => toPair(isArray(item[0]) ? value : [value, 0], "fft"));
    if (plan.length !== item.length) plan = { length: item.length, transform: planFourier(item.length) };
    const [real, imaginary] = [0, 1].map((part) => Float64Array.from(pairs, (pair) => toNumber(pair[part], "fft")));
    const { re, im } = plan.transform({ re: real, im: imaginary });
    if (output === "normal") return Array.from(re, (value, index) => [value, im[index]]);
    return Array.from(re, (value, index) => (output === "abs" ? Math.hypot : Math.atan2)(im[index], value));
  };
}

/** A list of weights is spread evenly over the samples. */
function weightAt(weights: number | readonly number[], samples: readonly number[]): (sample: number) => number {
  if (typeof weights === "number") return () => weights;
  const samplesPerWeight = samples.length / weights.length;
  if (Number.isInteger(samplesPerWeight)) return (sample) => weights[Math.floor(sample / samplesPerWeight)];
  throw wrongItem(`demod with ${weights.length} weights`, "a multiple of that many samples", samples);
}

function timedSamples(item: ResultItem): { samples: number[]; nanoseconds: number[] } {
  if (!isArray(item) || !item.some(isArray)) {
    const samples = toVector(item, "demod");
    return { samples, nanoseconds: [...samples.keys()] };
  }
  const [samples, nanoseconds] = toPair(item, "demod").map((part) => toVector(part, "demod"));
  if (samples.length === nanoseconds.length) return { samples, nanoseconds };
  throw wrongItem("demod", `a timestamp for each of its ${samples.length} samples`, nanoseconds);
}

/**
 * Weighs each sample by `cosine cos(2 pi f t) + sine sin(2 pi f t)`, with the frequency in hertz, and adds them up. An
 * item is a tuple of samples and their timestamps, or a vector of samples that are 1 ns apart from time 0.
 */
function demod(
  frequency: number,
  cosine: Weights,
  sine: Weights,
  options?: { readonly integrate?: true },
): (item: ResultItem) => number;
function demod(
  frequency: number,
  cosine: Weights,
  sine: Weights,
  options: { readonly integrate: false },
): (item: ResultItem) => number[];
function demod(frequency: number, cosine: Weights, sine: Weights, options?: object): (item: ResultItem) => ResultItem {
  const { integrate } = checkOptions(demodSchema, options, "demod");
  if (!Number.isFinite(frequency)) {
    throw new KetworkError("INVALID_ARGUMENT", `demod needs a frequency in hertz, but got ${showValue(frequency)}.`);
  }
  const weights = [cosine, sine].map((given) => scalarOrVector(given, "demod"));
  return (item) => {
    const { samples, nanoseconds } = timedSamples(item);
    const [cosineAt, sineAt] = weights.map((given) => weightAt(given, samples));
    const mixed = samples.map((sample, index) => {
      const phase = 2 * Math.PI * ((frequency * nanoseconds[index] * SECONDS_PER_NANOSECOND) % 1);
      return sample * (cosineAt(index) * Math.cos(phase) + sineAt(index) * Math.sin(phase));
    });
    return integrate ? mixed.reduce(plus) : mixed;
  };
}

/** Each makes a function for a result stream's `map`. */
export const streamFunctions = Object.freeze({
  average,
  demod,
  fft,

  booleanToInt(): <Item extends ResultItem>(item: Item) => Numeric<Item> {
    return <Item extends ResultItem>(item: Item) => mapLeaves(item, Number) as Numeric<Item>;
  },

  convolution(vector: ArrayLike<number>, mode: ConvolutionMode = "full"): (item: ResultItem) => number[] {
    const [constant, convolve] = [constantVector(vector, "convolution"), convolver(mode)];
    return (item) => convolve(toVector(item, "convolution"), constant);
  },

  dotProduct(vector: ArrayLike<number>): (item: ResultItem) => number {
    const constant = constantVector(vector, "dotProduct");
    return (item) => dot(toVector(item, "dotProduct"), constant, "dotProduct");
  },

  /** Element by element. A scalar, on either side, multiplies every element of the other. */
  multiplyBy(factor: Weights): (item: ResultItem) => ResultItem {
    const constant = scalarOrVector(factor, "multiplyBy");
    return (item) => broadcast(item, constant, times, "multiplyBy");
  },

  tupleConvolution(mode: ConvolutionMode = "full"): (item: ResultItem) => number[] {
    const convolve = convolver(mode);
    return (item) => {
      const [left, right] = toPair(item, "tupleConvolution").map((part) => toVector(part, "tupleConvolution"));
      return convolve(left, right);
    };
  },

  tupleDotProduct(): (item: ResultItem) => number {
    return (item) => {
      const [left, right] = toPair(item, "tupleDotProduct").map((part) => toVector(part, "tupleDotProduct"));
      return dot(left, right, "tupleDotProduct");
    };
  },

  tupleMultiply(): (item: ResultItem) => ResultItem {
    return (item) => broadcast(...toPair(item, "tupleMultiply"), times, "tupleMultiply");
  },
});
