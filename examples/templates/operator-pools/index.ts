import { op } from "ketwork";
import { definePlugin, z } from "ketwork/plugin";
import { type OperatorPool, operatorPools } from "ketwork/solvers";

const options = z.object({
  numQubits: z.int().min(2).describe("The length of the chain."),
});

declare module "ketwork/solvers" {
  interface OperatorPoolOptions {
    "my-plugin": z.input<typeof options>;
  }
}

/** A pool is an array of generators, each Hermitian or anti-Hermitian. */
function createPool({ numQubits }: z.output<typeof options>): OperatorPool {
  return Array.from({ length: numQubits - 1 }, (_, left) => op`X${left} Y${left + 1} - Y${left} X${left + 1}`);
}

export default definePlugin({
  name: "ketwork-plugin-my-plugin",
  apiVersion: 1,
  provides: [
    operatorPools.provide("my-plugin", {
      summary: "Moves a particle between neighbouring qubits.",
      options,
      create: createPool,
    }),
  ],
});
