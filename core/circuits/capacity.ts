import type { ErrorCode } from "../extension/index.js";

export interface Capacity {
  /** The widest circuit that it can run here. */
  readonly maxQubits: number;
  /** The bytes that a state takes, for a simulator whose `maxQubits` is set by memory. */
  readonly bytesFor?: (numQubits: number) => number;
}

const UNITS = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];

function formatBytes(bytes: number): string {
  const unit = Math.floor(Math.log2(bytes) / 10);
  if (unit >= UNITS.length) return `over 1000 ${UNITS.at(-1)}`;
  return `${Number((bytes / 1024 ** unit).toFixed(1))} ${UNITS[unit]}`;
}

/** Why so many qubits are too many, as the rest of a sentence that starts with the backend's name. */
export function widthRefusal({ maxQubits, bytesFor }: Capacity, numQubits: number): string | undefined {
  if (numQubits <= maxQubits) return undefined;
  if (!bytesFor) return `runs at most ${maxQubits} qubits, but the program has ${numQubits}`;
  return `has memory for ${maxQubits} qubits here, but ${numQubits} qubits need ${formatBytes(bytesFor(numQubits))}`;
}

/** The code of the error with which a backend refuses a program of this width. */
export function refusalCode({ maxQubits, bytesFor }: Capacity, numQubits: number): ErrorCode {
  return bytesFor && numQubits > maxQubits ? "OUT_OF_MEMORY" : "UNSUPPORTED";
}
