import { range } from "../../../math/integers.js";
import { standsForCall } from "../../noise/defined-calls.js";
import type { Operation, ReversibleOperation } from "../../operations.js";
import { type Budget, SMALL_STEP } from "../limits.js";
import { distance, matrixOf } from "../linear/matrix.js";
import type { Callable } from "./library.js";

const ROUNDING = 1e-14;

export function isReversible(operation: Operation): operation is ReversibleOperation {
  return "controls" in operation;
}

/**
 * A file's own definition of a library gate holds. But where it has the library gate's very matrix, as Qiskit's `rzz`
 * in version 3 has, the library gate stands in: it is one operation, and a noise model knows its name.
 */
export function preferLibrary(own: Callable, standard: Callable, budget: Budget): Callable {
  const probe = range(own.numQubits);
  let last: { key: string; chosen: Callable } | undefined;

  function choose(angles: readonly number[]): Callable {
    const operations = own.expand(angles, probe).filter((operation) => !standsForCall(operation));
    if (!operations.every(isReversible)) return own;
    budget.spend(operations.length * 2 ** probe.length * SMALL_STEP);
    const expected = matrixOf(standard.expand(angles, probe).filter(isReversible), probe);
    return distance(matrixOf(operations, probe), expected) < ROUNDING ? standard : own;
  }

  return {
    ...own,
    expand(angles, qubits) {
      const key = angles.join();
      if (last?.key !== key) last = { key, chosen: choose(angles) };
      return last.chosen.expand(angles, qubits);
    },
  };
}
