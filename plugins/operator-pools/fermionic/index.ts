import { z } from "zod";
import { definePlugin } from "../../../core/extension/index.js";
import type { Operator } from "../../../core/operators/index.js";
import {
  type Excitation,
  generatorOf,
  getUccgsdExcitations,
  operatorPools,
  poolExcitation,
  uccsdList,
} from "../../../core/solvers/index.js";
import { spinComplementPool } from "./spin-complement.js";

const uccsdOptions = z.object({
  numQubits: z.int().min(2).describe("Two for each orbital."),
  numElectrons: z.int().min(0).describe("They fill the lowest orbitals."),
  spin: z.int().min(0).default(0).describe("The number of unpaired electrons."),
});
const generalizedOptions = z.object({ numOrbitals: z.int().min(1).describe("Spatial orbitals, of two qubits each.") });

export type UccsdPoolOptions = z.input<typeof uccsdOptions>;

declare module "../../../core/solvers/operator-pool.js" {
  interface OperatorPoolOptions {
    uccsd: UccsdPoolOptions;
    uccgsd: z.input<typeof generalizedOptions>;
    "spin-complement-gsd": z.input<typeof generalizedOptions>;
  }
}

function poolOf(excitations: readonly Excitation[]): Operator[] {
  return excitations.map((orbitals) => generatorOf(poolExcitation(orbitals)));
}

export default definePlugin({
  name: "ketwork/fermionic-pools",
  apiVersion: 1,
  provides: [
    operatorPools.provide("uccsd", {
      summary: "Single and double excitations from occupied to virtual orbitals.",
      options: uccsdOptions,
      create: ({ numQubits, numElectrons, spin }) => poolOf(uccsdList(numElectrons, numQubits, spin)),
    }),
    operatorPools.provide("uccgsd", {
      summary: "Single and double excitations between any spin orbitals.",
      options: generalizedOptions,
      create: ({ numOrbitals }) => poolOf(Object.values(getUccgsdExcitations(2 * numOrbitals)).flat()),
    }),
    operatorPools.provide("spin-complement-gsd", {
      summary: "Generalized singles and doubles that treat alpha and beta alike.",
      options: generalizedOptions,
      create: ({ numOrbitals }) => spinComplementPool(numOrbitals),
    }),
  ],
});
