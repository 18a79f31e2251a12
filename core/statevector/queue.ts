import { KetworkError, perform, type Steps } from "../extension/index.js";
import type { VectorBatch, VectorOperation } from "./engine.js";
import { type MatrixType, matrixOperations, type Operands } from "./matrices.js";
import type { Store } from "./store.js";

/** One of several row-major matrices. */
interface Alternatives {
  readonly matrices: readonly Float64Array[];
  readonly type: MatrixType | undefined;
  readonly operands: Operands;
}

export interface Mixture extends Alternatives {
  readonly kind: "mixture";
  /** What they leave of 1 is the chance that nothing is applied. */
  readonly probabilities: readonly number[];
}

export interface KrausChannel extends Alternatives {
  readonly kind: "kraus";
  /** K† K for each, dense and one after another. */
  readonly effects: Float64Array;
}

export type Entry =
  { readonly kind: "operations"; readonly operations: readonly VectorOperation[] } | Mixture | KrausChannel;

/** The first index at which the running sum exceeds `threshold`; -1 if there is none. */
function firstPast(weights: ArrayLike<number>, threshold: number): number {
  let sum = 0;
  for (let index = 0; index < weights.length; index++) {
    sum += weights[index];
    if (sum > threshold) return index;
  }
  return -1;
}

function* drawKraus(
  batch: VectorBatch,
  bits: readonly number[],
  { effects }: KrausChannel,
  random: number,
): Steps<{ choice: number; weight: number }> {
  const values = yield* perform({
    run: () => batch.matrixExpectations(bits, effects),
    runAsync: (control) => batch.matrixExpectationsAsync(bits, effects, control),
  });
  const weights = values.filter((_, part) => part % 2 === 0).map((weight) => Math.max(weight, 0));
  const choice = firstPast(weights, random * weights.reduce((sum, weight) => sum + weight));
  if (choice >= 0) return { choice, weight: weights[choice] };
  throw new KetworkError("INVALID_ARGUMENT", "A Kraus channel cannot act on a state whose norm is zero or not finite.");
}

/** Only a Kraus channel looks at the state, so the engine gets all that lies between two of them at once, to fuse. */
export function* runQueue(
  entries: readonly Entry[],
  store: Store,
  batch: VectorBatch,
  randoms: Float64Array,
): Steps<number[]> {
  const choices: number[] = [];
  let waiting: VectorOperation[] = [];
  let done = 0;
  const add = (operations: readonly VectorOperation[]) =>
    waiting.push(...operations.map((operation) => store.place(operation)));
  function* flush(position: number): Steps<void> {
    const operations = waiting;
    const progress = [done, position / entries.length] as const;
    waiting = [];
    done = progress[1];
    if (operations.length === 0) return;
    yield {
      run: () => batch.apply(operations),
      runAsync: (control) => batch.applyAsync(operations, control),
      progress,
    };
  }

  for (const [position, entry] of entries.entries()) {
    if (entry.kind === "operations") {
      add(entry.operations);
    } else if (entry.kind === "mixture") {
      const choice = firstPast(entry.probabilities, randoms[choices.length]);
      if (choice >= 0) add(matrixOperations(entry.matrices[choice], entry.operands, entry.type));
      choices.push(choice);
    } else {
      yield* flush(position);
      const bits = store.bitsOf("apply", [...entry.operands.targets].reverse());
      const { choice, weight } = yield* drawKraus(batch, bits, entry, randoms[choices.length]);
      const normalized = entry.matrices[choice].map((part) => part / Math.sqrt(weight));
      add(matrixOperations(normalized, entry.operands, entry.type));
      choices.push(choice);
    }
  }
  yield* flush(entries.length);
  return choices;
}
