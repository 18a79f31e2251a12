import { z } from "zod";
import type { Builder } from "../../circuits/kernels/builder.js";
import type { Qubit } from "../../circuits/kernels/gate-methods.js";
import { BoundKernel } from "../../circuits/kernels/kernel.js";
import type { ExcitationOperation } from "../../circuits/operations.js";
import { checkOptions, KetworkError, showValue } from "../../extension/index.js";
import { checkVector } from "../optimization/check-vector.js";
import { linearAnsatz, type SizedAnsatz } from "./ansatz.js";
import {
  type Excitation,
  fermionicExcitation,
  fillOrbitals,
  getUccgsdExcitations,
  poolExcitation,
  uccsdList,
} from "./excitations.js";

export interface UccgsdOptions {
  readonly onlySingles?: boolean;
  readonly onlyDoubles?: boolean;
}

const uccgsdSchema = z.object({ onlySingles: z.boolean().default(false), onlyDoubles: z.boolean().default(false) });

function sizeOf(qubits: readonly Qubit[]): number {
  if (Array.isArray(qubits)) return qubits.length;
  throw new KetworkError("INVALID_ARGUMENT", `Expected an array of qubits first, but got ${showValue(qubits)}.`);
}

/** `excitations` number the qubits from 0, and have the angles for a parameter of 1. */
function excite(
  qubits: readonly Qubit[],
  thetas: unknown,
  excitations: readonly ExcitationOperation[],
): BoundKernel<void> {
  const parameters = checkVector(thetas, "The angles of the excitations", excitations.length);
  return new BoundKernel((k: Builder) => {
    for (const [index, { angle, targets, word }] of excitations.entries()) {
      k.excitation(
        angle * parameters[index],
        targets.map((place) => qubits[place]),
        word,
      );
    }
  });
}

function uccsdOperations(numElectrons: number, numQubits: number, spin: number): ExcitationOperation[] {
  return uccsdList(numElectrons, numQubits, spin).map((orbitals) => fermionicExcitation(1, orbitals, numQubits));
}

function uccgsdList(numQubits: number, options: UccgsdOptions | undefined): Excitation[] {
  const { onlySingles, onlyDoubles } = checkOptions(uccgsdSchema, options, "uccgsd");
  if (onlySingles && onlyDoubles) {
    throw new KetworkError("INVALID_OPTION", "Give onlySingles or onlyDoubles, not both.");
  }
  const { singles, doubles } = getUccgsdExcitations(numQubits);
  return [...(onlyDoubles ? [] : singles), ...(onlySingles ? [] : doubles)];
}

/** New qubits with the lowest spin orbitals filled, which the kernel returns. `spin` counts unpaired electrons. */
export function hartreeFock(numQubits: number, numElectrons: number, spin = 0): BoundKernel<Qubit[]> {
  const filled = fillOrbitals(numElectrons, numQubits, spin).flatMap(({ occupied }) => occupied);
  filled.sort((left, right) => left - right);
  return new BoundKernel((k) => {
    const qubits = k.qubits(numQubits);
    for (const orbital of filled) k.x(qubits[orbital]);
    return qubits;
  });
}

/** exp(θ/2 (a†p aq - h.c.)), where `p` and `q` are places in `qubits`. */
export function singleExcitation(qubits: readonly Qubit[], theta: number, p: number, q: number): BoundKernel<void> {
  return excite(qubits, [theta], [fermionicExcitation(1, [p, q], sizeOf(qubits))]);
}

/** exp(θ/2 (a†r a†s aq ap - h.c.)), which moves electrons from `p` and `q` to `r` and `s`. */
export function doubleExcitation(
  qubits: readonly Qubit[],
  theta: number,
  ...orbitals: [p: number, q: number, r: number, s: number]
): BoundKernel<void> {
  checkVector(orbitals, "The orbitals of a double excitation", 4);
  return excite(qubits, [theta], [fermionicExcitation(1, orbitals, sizeOf(qubits))]);
}

/** The excitations of `getUccsdExcitations`, in order, with one angle each. */
export function uccsd(
  qubits: readonly Qubit[],
  thetas: ArrayLike<number>,
  numElectrons: number,
  spin = 0,
): BoundKernel<void> {
  return excite(qubits, thetas, uccsdOperations(numElectrons, sizeOf(qubits), spin));
}

/** exp(iθG) for each operator G of the pool "uccgsd", in order. */
export function uccgsd(
  qubits: readonly Qubit[],
  thetas: ArrayLike<number>,
  options?: UccgsdOptions,
): BoundKernel<void> {
  return excite(qubits, thetas, uccgsdList(sizeOf(qubits), options).map(poolExcitation));
}

export function getNumUccsdParameters(numElectrons: number, numQubits: number, spin = 0): number {
  return uccsdList(numElectrons, numQubits, spin).length;
}

export function getNumUccgsdParameters(numQubits: number, options?: UccgsdOptions): number {
  return uccgsdList(numQubits, options).length;
}

/** `hartreeFock` and then `uccsd`, ready for `vqe`. */
export function uccsdAnsatz(numQubits: number, numElectrons: number, spin = 0): SizedAnsatz {
  const generators = uccsdOperations(numElectrons, numQubits, spin).map((excitation) => [excitation]);
  return linearAnsatz(hartreeFock(numQubits, numElectrons, spin).toCircuit(), generators);
}
