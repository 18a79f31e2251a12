import { FermionMapping, fermionMappings } from "../../core/chemistry/index.js";
import { definePlugin } from "../../core/extension/index.js";
import { type Operator, spin } from "../../core/operators/index.js";

/** Qubit k holds the parity of a run of modes that ends at mode k. */
class ParityEncoding extends FermionMapping {
  /** `firstModeOf(k)` is where that run begins. Runs nest, and never overlap in part. */
  constructor(readonly firstModeOf: (qubit: number) => number) {
    super();
  }

  majoranas(numModes: number): Operator[] {
    return Array.from({ length: numModes }, (_, mode) => [
      this.#word(numModes, mode, "X", mode),
      this.#word(numModes, mode, "Y", this.firstModeOf(mode)),
    ]).flat();
  }

  /** Flips every qubit whose run has `mode`, and takes the sign of the modes below `signedBelow`. */
  #word(numModes: number, mode: number, letter: string, signedBelow: number): Operator {
    const letters = new Array<string>(numModes).fill("I");
    for (let qubit = mode + 1; qubit < numModes; qubit++) if (this.firstModeOf(qubit) <= mode) letters[qubit] = "X";
    for (let qubit = signedBelow - 1; qubit >= 0; qubit = this.firstModeOf(qubit) - 1) letters[qubit] = "Z";
    letters[mode] = letter;
    return spin.word(letters.join(""));
  }
}

export default definePlugin({
  name: "ketwork/fermion-mappings",
  apiVersion: 1,
  provides: [
    fermionMappings.provide("jordan-wigner", {
      summary: "Each qubit holds the occupation of one spin orbital.",
      create: () => new ParityEncoding((qubit) => qubit),
    }),
    fermionMappings.provide("bravyi-kitaev", {
      summary: "Qubits hold partial sums of occupations, so that words have logarithmic length.",
      create: () => new ParityEncoding((qubit) => qubit & (qubit + 1)),
    }),
  ],
});
