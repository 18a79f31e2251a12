import type { Circuit, Register } from "../../circuits/index.js";
import { didYouMean, KetworkError, showValue } from "../../extension/index.js";
import { range } from "../../math/integers.js";

/** A number holds whole values of up to this many bits exactly. */
const MAX_NUMBER_BITS = 53;

/** What one program measured on a controller. Each method reads a register by name, or with no name all the bits. */
export class Readout<Value = unknown> {
  /** What the kernel returned. */
  readonly value: Value;
  readonly #bits: readonly number[];
  readonly #numBits: number;
  readonly #registers: readonly Register[];

  /** @internal */
  constructor({ numBits, registers }: Circuit, bits: readonly number[], value: Value) {
    this.value = value;
    this.#bits = bits;
    this.#numBits = numBits;
    this.#registers = registers;
  }

  /** A byte for each bit, bit 0 first. */
  bits(register?: string): Uint8Array {
    const places = register === undefined ? range(this.#numBits) : this.#find(register).bits;
    return Uint8Array.from(places, (place) => this.#bits[place] ?? 0);
  }

  /** The bits as one unsigned number, bit 0 the least significant. */
  integer(register?: string): number {
    const bits = this.bits(register);
    if (bits.length <= MAX_NUMBER_BITS) return bits.reduceRight((high, bit) => 2 * high + bit, 0);
    throw new KetworkError("LIMIT_EXCEEDED", `${bits.length} bits do not fit a number exactly. Use bigint().`);
  }

  /** As `integer`, for any number of bits. */
  bigint(register?: string): bigint {
    return BigInt(`0b0${this.bits(register).reverse().join("")}`);
  }

  #find(name: string): Register {
    const register = this.#registers.find((candidate) => candidate.name === name);
    if (register) return register;
    const names = this.#registers.map((known) => known.name);
    const listing = names.length > 0 ? `It has: ${names.join(", ")}.` : 'Name one, as in k.mz(qubits, "syndrome").';
    const message = `The program has no register ${showValue(name)}.${didYouMean(String(name), names)} ${listing}`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
}
