import { z } from "zod";
import { KetworkError, wrongArgument } from "../extension/index.js";
import { type RandomOptions, randomsFor, valuesFor } from "./arguments.js";
import { AFTER_MEASUREMENT, type AfterMeasurement, type Readout } from "./engine.js";
import { reorderOperations } from "./index-bits.js";
import { type Mask, NO_MASK } from "./mask.js";
import { joinMatrices } from "./matrices.js";
import type { Store } from "./store.js";

// Each function serves a lone state vector and a batch, and gives a result for every member.

/** One for all members, or one for each. */
export type MemberValues = number | ArrayLike<number>;

export const afterOption = z.enum(AFTER_MEASUREMENT).default("collapse");
export const afterParityOption = z.enum(["none", "collapse"]).default("collapse");

function readoutOf(owner: string, store: Store, { qubits, isParity }: Readout): Readout {
  const bits = store.bitsOf(owner, qubits);
  if (bits.length === 0) throw new KetworkError("INVALID_QUBIT", `${owner} needs at least one qubit.`);
  return { qubits: bits, isParity };
}

export function marginals(
  store: Store,
  qubits: readonly number[] | undefined,
  mask: Mask<MemberValues> = NO_MASK,
): Float64Array {
  const masked = store.bitsOf("probabilities", mask.qubits);
  const values = valuesFor("The mask of probabilities", mask.value, store.shape.size, masked.length);
  const kept = qubits === undefined ? store.wireOrdering.filter((qubit) => !mask.qubits.includes(qubit)) : qubits;
  return store.forReading().marginals(store.bitsOf("probabilities", kept, mask.qubits), { qubits: masked, values });
}

export function collapse(store: Store, readout: Readout, outcomes: MemberValues): Float64Array {
  const owner = readout.isParity ? "collapseParity" : "collapse";
  const placed = readoutOf(owner, store, readout);
  const values = valuesFor(owner, outcomes, store.shape.size, readout.isParity ? 1 : placed.qubits.length);
  return store.forWriting().collapse(placed, values);
}

export function measure(
  store: Store,
  readout: Readout,
  options: RandomOptions & { readonly after: AfterMeasurement },
): Float64Array {
  const owner = readout.isParity ? "measureParity" : "measure";
  const placed = readoutOf(owner, store, readout);
  const batch = options.after === "none" ? store.forReading() : store.forWriting();
  return batch.measure(placed, randomsFor(owner, options, store.shape.size, store.sharing), options.after);
}

export function matrixExpectations(
  store: Store,
  bits: readonly number[],
  matrices: readonly Float64Array[],
): Float64Array {
  return store.forReading().matrixExpectations(bits, joinMatrices(matrices));
}

function describe({ shape, device, sharing }: Store): string {
  const slices = sharing ? `, in slices on ${sharing.numRanks} rank(s)` : "";
  return `${shape.size} × ${shape.numQubits} qubits in ${shape.precision} precision on "${device}"${slices}`;
}

export function innerProducts(bras: Store, kets: Store): Float64Array {
  if (describe(bras) !== describe(kets)) {
    throw wrongArgument("An inner product", `needs two of a kind, but got ${describe(bras)} and ${describe(kets)}`);
  }
  const [braBatch, ketBatch] = [bras.forReading(), kets.forReading()];
  // Swaps round nothing, so the kets are lined up in place and put back, and need no copy.
  const swaps = reorderOperations(kets.wireOrdering, bras.wireOrdering);
  if (swaps.length === 0) return braBatch.innerProducts(ketBatch);
  ketBatch.apply(swaps);
  try {
    return braBatch.innerProducts(ketBatch);
  } finally {
    ketBatch.apply(swaps.reverse());
  }
}
