import { inspect } from "node:util";
import { pick } from "./campaign.js";

const SMALL = [-1, 0, 1, 2, 3, 4, 5, 7, 8, 0.5, -0.5, 1e-320, Number.NaN];
const LARGE = [31, 32, 63, 64, 65, 255, 2 ** 16, 2 ** 24, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1, 2 ** 53 - 1, 1e300, 1 / 0];

function detachedArray(Kind) {
  const array = new Kind(8);
  structuredClone(array.buffer, { transfer: [array.buffer] });
  return array;
}

const strangers = [undefined, null, true, -1, 1, "", "1", 1n, Symbol("stranger"), {}, [], [[]], () => 1];
const typedStrangers = [Uint8Array, Int32Array, Uint32Array, Float32Array, Float64Array].map((Kind) => new Kind(2));

/** Stands in a recording for a native object, which each replay makes anew. */
export class Handle {}

function damagedNumber(number, { random, staysSmall }, path) {
  const draw = random.uniform();
  if (draw < 0.25) return number + pick(random, [-1, 1]);
  return pick(random, draw < 0.65 || staysSmall?.test(path) ? SMALL : LARGE);
}

function resized(list, random) {
  const length = pick(random, [0, 1, list.length >> 1, Math.max(list.length - 1, 0), list.length + 1, 2 * list.length]);
  return Array.from({ length }, (_, index) => list[index % list.length]);
}

function damagedTypedArray(array, context, path) {
  const { random } = context;
  const draw = random.uniform();
  const Kind = array instanceof Uint8Array ? Uint8Array : array.constructor;
  if (draw < 0.02) return { value: detachedArray(Kind), account: `${path} detached` };
  if (draw < 0.25 || array.length === 0) {
    const value = Kind.from(resized(array, random));
    return { value, account: `${path}.length = ${value.length}` };
  }
  const value = Kind.from(array);
  if (draw < 0.3) {
    value.fill(damagedNumber(0, context, path));
    return { value, account: `${path} filled with ${value[0]}` };
  }
  const index = random.integer(array.length);
  value[index] = draw < 0.4 ? pick(random, array) : damagedNumber(array[index], context, path);
  return { value, account: `${path}[${index}] = ${value[index]}, from ${array[index]}` };
}

function replacementFor(value, context, path) {
  const { random, handles } = context;
  if (random.uniform() < 0.85) {
    if (typeof value === "number") return damagedNumber(value, context, path);
    if (typeof value === "boolean") return !value;
    if (value instanceof Handle) return pick(random, handles);
    if (Array.isArray(value)) return resized(value, random);
  }
  return pick(random, [...strangers, ...typedStrangers]);
}

/** A copy of `value` with one thing wrong, at any depth, and an account of what. */
export function damaged(value, context, path) {
  const { random } = context;
  const goesIn = random.uniform() < 0.9;
  if (goesIn && ArrayBuffer.isView(value)) return damagedTypedArray(value, context, path);
  const keys = typeof value === "object" && value !== null && !ArrayBuffer.isView(value) ? Object.keys(value) : [];
  if (goesIn && keys.length > 0) {
    const key = pick(random, keys);
    const member = damaged(value[key], context, `${path}.${key}`);
    const copy = Array.isArray(value) ? value.with(Number(key), member.value) : { ...value, [key]: member.value };
    return { value: copy, account: member.account };
  }
  const replacement = replacementFor(value, context, path);
  return { value: replacement, account: `${path} = ${inspect(replacement, { depth: 0, breakLength: 1 / 0 })}` };
}
