import { z } from "zod";
import { type ComplexData, readComplexData } from "../circuits/kernels/complex-data.js";
import { KetworkError, wrongArgument } from "../extension/index.js";
import { Tensor } from "../math/index.js";
import { isIndex } from "../math/integers.js";
import type { Precision } from "../math/precision.js";
import { qubitList } from "./arguments.js";
import type { Amplitudes, Range } from "./engine.js";
import { withTheRest } from "./index-bits.js";
import { type Mask, maskAsControls, maskOption, NO_MASK } from "./mask.js";
import type { Store } from "./store.js";

export interface WriteOptions {
  /** The qubits that spell a place in the range, the first the least significant: all but those of the mask. */
  readonly ordering?: readonly number[];
  readonly mask?: Mask;
  /** The first place; 0 by default. */
  readonly start?: number;
}

export interface ReadOptions extends WriteOptions {
  /** By default up to the end. */
  readonly count?: number;
  /** An array of the right length and precision, to fill in place of a new one. */
  readonly into?: Amplitudes;
}

export interface MemberOption {
  /** Only this state of the batch. By default all, one after another. */
  readonly member?: number;
}

const isAmplitudes = (value: unknown): value is Amplitudes =>
  value instanceof Float64Array || value instanceof Float32Array;

export const memberOption = { member: z.int().min(0).optional() };
export const writeOptions = { ordering: qubitList.optional(), mask: maskOption, start: z.int().min(0).optional() };
export const readOptions = {
  ...writeOptions,
  count: z.int().min(0).optional(),
  into: z.custom<Amplitudes>(isAmplitudes, "expected a Float64Array or a Float32Array").optional(),
};

const arrayTypeOf = (precision: Precision) => (precision === "single" ? Float32Array : Float64Array);

function viewOf(
  owner: string,
  store: Store,
  { ordering, mask = NO_MASK }: WriteOptions,
): Pick<Range, "ordering" | "fixed"> {
  const { numQubits } = store.shape;
  const masked = store.bitsOf(owner, mask.qubits, ordering);
  const fixed = maskAsControls(owner, mask).reduce((sum, { value }, place) => sum + value * 2 ** masked[place], 0);
  if (!ordering) return { ordering: withTheRest(masked, numQubits).slice(masked.length), fixed };
  const missing = withTheRest([...ordering, ...mask.qubits], numQubits)[ordering.length + masked.length];
  if (missing === undefined) return { ordering: store.bitsOf(owner, ordering), fixed };
  throw new KetworkError(
    "INVALID_QUBIT",
    `${owner} needs every qubit in the ordering or the mask, but ${missing} is in neither.`,
  );
}

function rangeOf(owner: string, store: Store, options: ReadOptions & MemberOption): Range {
  const view = viewOf(owner, store, options);
  const size = 2 ** view.ordering.length;
  const { member, start = 0, count = Math.max(0, size - start) } = options;
  if (!isIndex(count, size - start + 1)) {
    throw wrongArgument(owner, `has ${size} amplitudes to work on, so it cannot take ${count} from place ${start}`);
  }
  if (member === undefined) return { ...view, start, count, firstMember: 0, numMembers: store.shape.size };
  if (member < store.shape.size) return { ...view, start, count, firstMember: member, numMembers: 1 };
  throw wrongArgument(owner, `got the member ${member}, but the batch has members 0 to ${store.shape.size - 1}`);
}

export function readRange(store: Store, options: ReadOptions & MemberOption): Amplitudes {
  const range = rangeOf("amplitudes", store, options);
  const { into } = options;
  const type = arrayTypeOf(store.shape.precision);
  const length = 2 * range.count * range.numMembers;
  if (into && !(into instanceof type && into.length === length)) {
    throw wrongArgument(
      "amplitudes",
      `fills a ${type.name} of length ${length}, but got a ${into.constructor.name} of length ${into.length}`,
    );
  }
  return store.forReading().read(range, into);
}

/** The caller's own array if that is in the right precision, and otherwise a copy. */
export function toAmplitudes(owner: string, data: ComplexData, precision: Precision): Amplitudes {
  const own = data instanceof Tensor && data.kind === "complex" ? data.data : data;
  const parts = isAmplitudes(own) ? own : readComplexData(data, owner);
  const type = arrayTypeOf(precision);
  return parts instanceof type ? parts : new type(parts);
}

export function writeRange(store: Store, data: ComplexData, options: WriteOptions & MemberOption): void {
  const parts = toAmplitudes("setAmplitudes", data, store.shape.precision);
  const numMembers = options.member === undefined ? store.shape.size : 1;
  const count = parts.length / 2 / numMembers;
  if (!Number.isInteger(count)) {
    throw wrongArgument(
      "setAmplitudes",
      `got ${parts.length / 2} complex numbers, which ${numMembers} state(s) cannot share equally`,
    );
  }
  store.forWriting().write(rangeOf("setAmplitudes", store, { ...options, count }), parts);
}
