import { KetworkError, showValue } from "../../extension/index.js";
import { isWholeNumber } from "../../math/integers.js";

/** `int` has 32 bits and a sign. `fixed` is 4.28: from -8 to just under 8, in steps of 2^-28. */
export type FieldType = "int" | "bool" | "fixed";

/** Each field's type and length, by its name. Every field is an array, even of one. */
export type PacketFields = Readonly<Record<string, readonly [type: FieldType, length: number]>>;

type FieldArrays = { int: Int32Array; bool: Uint8Array; fixed: Float64Array };
type FieldInputs = { int: ArrayLike<number>; bool: ArrayLike<boolean | number>; fixed: ArrayLike<number> };

/** A packet as it is received. */
export type Packet<Fields extends PacketFields> = { -readonly [Name in keyof Fields]: FieldArrays[Fields[Name][0]] };

/** A packet as it may be sent. */
export type PacketInput<Fields extends PacketFields> = {
  readonly [Name in keyof Fields]: FieldInputs[Fields[Name][0]];
};

export interface PacketType<Fields extends PacketFields = PacketFields> {
  readonly name: string;
  readonly fields: Fields;
  /** A packet of zeros, to fill and send, or to read into. */
  create(): Packet<Fields>;
}

/** A field starts on a word of its own. Bools take a bit each, the first of them the lowest. */
interface Field {
  readonly name: string;
  readonly type: FieldType;
  readonly length: number;
  readonly offset: number;
}

const MAX_PACKET_WORDS = 2 ** 14;
const MAX_FIELDS = 256;
const FIXED_ONE = 2 ** 28;
const arrayTypes = { int: Int32Array, bool: Uint8Array, fixed: Float64Array } as const;
const ranges = {
  int: "a whole number from -2^31 to 2^31 - 1",
  bool: "true, false, 0 or 1",
  fixed: "a number from -8 to just under 8",
} as const;

export function checkName(name: unknown, owner: string): void {
  if (typeof name === "string" && /^\P{C}{1,64}$/u.test(name) && name !== "__proto__") return;
  const message = `${owner} needs a name of 1 to 64 printable characters, but got ${showValue(name)}.`;
  throw new KetworkError("INVALID_ARGUMENT", message);
}

function wordsOf(type: FieldType, length: number): number {
  return type === "bool" ? Math.ceil(length / 32) : length;
}

function layOut(packet: string, fields: PacketFields): Field[] {
  const entries = typeof fields === "object" && fields !== null ? Object.entries(fields) : [];
  if (entries.length === 0 || entries.length > MAX_FIELDS) {
    const message = `The packet "${packet}" needs 1 to ${MAX_FIELDS} fields, such as { data: ["int", 1] }.`;
    throw new KetworkError(entries.length === 0 ? "INVALID_ARGUMENT" : "LIMIT_EXCEEDED", message);
  }
  let end = 0;
  return entries.map(([name, declared]) => {
    checkName(name, `A field of the packet "${packet}"`);
    const [type, length] = Array.isArray(declared) && declared.length === 2 ? declared : [undefined, 0];
    if (typeof type !== "string" || !Object.hasOwn(arrayTypes, type) || !isWholeNumber(length, 1)) {
      const form = '[type, length], with the type "int", "bool" or "fixed" and a length of at least 1';
      throw new KetworkError("INVALID_ARGUMENT", `Declare the field "${name}" of the packet "${packet}" as ${form}.`);
    }
    const field: Field = { name, type: type as FieldType, length, offset: end };
    end += wordsOf(field.type, length);
    if (end <= MAX_PACKET_WORDS) return field;
    throw new KetworkError("LIMIT_EXCEEDED", `The packet "${packet}" is over 64 KiB. Send its data in several.`);
  });
}

/** Turns packets into the 32-bit words that transports carry, and back. */
export class PacketCodec<Fields extends PacketFields = PacketFields> implements PacketType<Fields> {
  readonly name: string;
  readonly fields: Fields;
  readonly words: number;
  readonly #layout: readonly Field[];

  constructor(name: string, fields: Fields) {
    checkName(name, "A packet");
    this.name = name;
    this.#layout = layOut(name, fields);
    this.words = this.#layout.reduce((sum, { type, length }) => sum + wordsOf(type, length), 0);
    const copies = this.#layout.map((field) => [field.name, Object.freeze([field.type, field.length])]);
    this.fields = Object.freeze(Object.fromEntries(copies));
  }

  create(): Packet<Fields> {
    const packet: Record<string, unknown> = {};
    for (const { name, type, length } of this.#layout) packet[name] = new arrayTypes[type](length);
    return packet as Packet<Fields>;
  }

  /** Each type looks its field up in code of its own: V8 is several times slower at a place that sees many names. */
  encode(packet: PacketInput<Fields>, words: Int32Array): void {
    const layout = this.#layout;
    for (let index = 0; index < layout.length; index++) {
      const field = layout[index];
      if (field.type === "int") this.#encodeInts(field, packet?.[field.name], words);
      else if (field.type === "bool") this.#encodeBools(field, packet?.[field.name], words);
      else this.#encodeFixed(field, packet?.[field.name], words);
    }
  }

  decode(words: Int32Array, packet: Packet<Fields>): Packet<Fields> {
    const layout = this.#layout;
    for (let index = 0; index < layout.length; index++) {
      const field = layout[index];
      if (field.type === "int") this.#decodeInts(field, words, packet?.[field.name]);
      else if (field.type === "bool") this.#decodeBools(field, words, packet?.[field.name]);
      else this.#decodeFixed(field, words, packet?.[field.name]);
    }
    return packet;
  }

  #encodeInts(field: Field, values: ArrayLike<unknown> | undefined, words: Int32Array): void {
    const { length, offset } = field;
    if (values?.length !== length) throw this.#wrongShape(field, values, "an array");
    for (let index = 0; index < length; index++) {
      const value = values[index];
      if (typeof value !== "number" || (value | 0) !== value) throw this.#outOfRange(field, index, value);
      words[offset + index] = value;
    }
  }

  #encodeFixed(field: Field, values: ArrayLike<unknown> | undefined, words: Int32Array): void {
    const { length, offset } = field;
    if (values?.length !== length) throw this.#wrongShape(field, values, "an array");
    for (let index = 0; index < length; index++) {
      const value = values[index];
      const steps = typeof value === "number" && value >= -8 ? Math.round(value * FIXED_ONE) : Number.NaN;
      if ((steps | 0) !== steps) throw this.#outOfRange(field, index, value);
      words[offset + index] = steps;
    }
  }

  #encodeBools(field: Field, values: ArrayLike<unknown> | undefined, words: Int32Array): void {
    const { length, offset } = field;
    if (values?.length !== length) throw this.#wrongShape(field, values, "an array");
    for (let start = 0; start < length; start += 32) {
      let word = 0;
      for (let index = start, end = Math.min(start + 32, length); index < end; index++) {
        const value = values[index];
        // Numbers take no branch on their value, which in a syndrome cannot be predicted.
        if (typeof value === "number" && (value & 1) === value) word |= value << index;
        else if (value === true) word |= 1 << index;
        else if (value !== false) throw this.#outOfRange(field, index, value);
      }
      words[offset + (start >> 5)] = word;
    }
  }

  #decodeInts(field: Field, words: Int32Array, values: unknown): void {
    const { length, offset } = field;
    if (!(values instanceof Int32Array) || values.length !== length) throw this.#wrongTarget(field, values);
    for (let index = 0; index < length; index++) values[index] = words[offset + index];
  }

  #decodeFixed(field: Field, words: Int32Array, values: unknown): void {
    const { length, offset } = field;
    if (!(values instanceof Float64Array) || values.length !== length) throw this.#wrongTarget(field, values);
    for (let index = 0; index < length; index++) values[index] = words[offset + index] / FIXED_ONE;
  }

  #decodeBools(field: Field, words: Int32Array, values: unknown): void {
    const { length, offset } = field;
    if (!(values instanceof Uint8Array) || values.length !== length) throw this.#wrongTarget(field, values);
    for (let index = 0; index < length; index++) values[index] = (words[offset + (index >> 5)] >>> index) & 1;
  }

  #wrongTarget(field: Field, given: unknown): KetworkError {
    return this.#wrongShape(field, given, `a ${arrayTypes[field.type].name}, as from create(),`);
  }

  #wrongShape({ name, length }: Field, given: unknown, kind: string): KetworkError {
    const found = showValue(given) + (ArrayBuffer.isView(given) ? ` of length ${Object(given).length}` : "");
    const message = `"${name}" of "${this.name}" must be ${kind} of length ${length}, but is ${found}.`;
    return new KetworkError("INVALID_ARGUMENT", message);
  }

  #outOfRange({ name, type }: Field, index: number, value: unknown): KetworkError {
    const message = `${name}[${index}] of "${this.name}" is ${showValue(value)}, but its type, ${type}, holds only`;
    return new KetworkError("INVALID_ARGUMENT", `${message} ${ranges[type]}.`);
  }
}

/** Declares a packet, for both ends: `definePacket("Round", { index: ["int", 1], events: ["bool", 24] })`. */
export function definePacket<const Fields extends PacketFields>(name: string, fields: Fields): PacketType<Fields> {
  return new PacketCodec(name, fields);
}
