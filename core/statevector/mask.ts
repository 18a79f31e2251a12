import { z } from "zod";
import type { Control } from "../circuits/index.js";
import { numberList } from "../math/lists.js";
import { qubitList, valuesFor } from "./arguments.js";

/** Selects the amplitudes at which `qubits` spell `value`, `qubits[0]` its least significant bit. */
export interface Mask<Value = number> {
  readonly qubits: readonly number[];
  readonly value: Value;
}

export const NO_MASK: Mask = { qubits: [], value: 0 };

export const maskOption = z.object({ qubits: qubitList, value: z.number() }).optional();
export const batchMaskOption = z.object({ qubits: qubitList, value: z.union([z.number(), numberList]) }).optional();

export function maskAsControls(owner: string, { qubits, value }: Mask): Control[] {
  valuesFor(`The mask of ${owner}`, value, 1, qubits.length);
  return qubits.map((qubit, place) => ({ qubit, value: Math.floor(value / 2 ** place) % 2 === 1 ? 1 : 0 }));
}
