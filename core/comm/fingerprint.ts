import type { Hash } from "node:crypto";
import { isTypedArray } from "./native-buffer.js";
import { Region } from "./region.js";

/** A hash takes under 2 GiB at a time. */
const BYTES_AT_A_TIME = 2 ** 30;
const CHARACTERS_AT_A_TIME = 2 ** 16;

class Digest {
  // Loaded on first use, to keep the package's import quick.
  readonly #hash: Hash = process.getBuiltinModule("node:crypto").createHash("sha256");
  readonly #ancestors = new Set<object>();
  #text = "";

  add(value: unknown): void {
    if (typeof value === "string") this.#write(`${value.length}"${value}`);
    else if (typeof value === "function") this.#write("function");
    else if (typeof value !== "object" || value === null) this.#write(String(value));
    else if (isTypedArray(value)) this.#addBytes(value);
    else if (this.#ancestors.has(value)) this.#write("cycle");
    else {
      this.#ancestors.add(value);
      this.#addMembers(value);
      this.#ancestors.delete(value);
    }
  }

  finish(): number {
    return this.#hash.update(this.#text).digest().readUIntLE(0, 6);
  }

  #addMembers(value: object): void {
    this.#write("(");
    if (Array.isArray(value) || value instanceof Map || value instanceof Set) {
      for (const member of value) this.add(member);
    } else if ("toJSON" in value && typeof value.toJSON === "function") {
      this.add(value.toJSON());
    } else {
      for (const key of Object.keys(value).sort()) {
        const member: unknown = Reflect.get(value, key);
        if (member === undefined) continue;
        this.add(key);
        this.add(member);
      }
    }
    this.#write(")");
  }

  #addBytes(array: NodeJS.TypedArray): void {
    this.#hash.update(`${this.#text}${array[Symbol.toStringTag]} ${array.length},`);
    this.#text = "";
    const region = new Region(array);
    for (let start = 0; start < region.byteLength; start += BYTES_AT_A_TIME) {
      this.#hash.update(region.part(start, start + BYTES_AT_A_TIME).view() as Uint8Array);
    }
  }

  #write(word: string): void {
    this.#text += `${word},`;
    if (this.#text.length < CHARACTERS_AT_A_TIME) return;
    this.#hash.update(this.#text);
    this.#text = "";
  }
}

/** 48 bits that stand for a value's contents. It sees `toJSON` or else public fields, and all functions are alike. */
export function fingerprint(value: unknown): number {
  const digest = new Digest();
  digest.add(value);
  return digest.finish();
}
