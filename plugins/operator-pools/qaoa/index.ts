import { z } from "zod";
import { definePlugin } from "../../../core/extension/index.js";
import { range } from "../../../core/math/index.js";
import { type Operator, spin } from "../../../core/operators/index.js";
import { operatorPools } from "../../../core/solvers/index.js";

const options = z.object({ numQubits: z.int().min(1).describe("The width of the problem.") });

export type QaoaPoolOptions = z.input<typeof options>;

declare module "../../../core/solvers/operator-pool.js" {
  interface OperatorPoolOptions {
    qaoa: QaoaPoolOptions;
  }
}

const { x, y, z: pauliZ } = spin;
const PAIRS = [
  [x, x],
  [y, y],
  [y, pauliZ],
  [pauliZ, y],
  [x, y],
  [y, x],
  [x, pauliZ],
  [pauliZ, x],
];

function mixers(numQubits: number): Operator[] {
  const qubits = range(numQubits);
  const onPairs = PAIRS.flatMap(([first, second]) =>
    qubits.flatMap((low) => qubits.slice(low + 1).map((high) => first(low).mul(second(high)))),
  );
  return [...qubits.map(x), ...qubits.map(y), ...onPairs];
}

export default definePlugin({
  name: "ketwork/qaoa-pool",
  apiVersion: 1,
  provides: [
    operatorPools.provide("qaoa", {
      summary: "Every Pauli product on one or two qubits that is not diagonal.",
      options,
      create: ({ numQubits }) => mixers(numQubits),
    }),
  ],
});
