import { z } from "zod";
import { KetworkError } from "../extension/index.js";
import { Tensor } from "../math/index.js";

/** A real Hamiltonian over orthonormal spatial orbitals, with the electrons that it is for. */
export interface OrbitalIntegrals {
  readonly nOrbitals: number;
  readonly nElectrons: number;
  /** The number of unpaired electrons. */
  readonly spin: number;
  /** The repulsion of the nuclei, and the energy of frozen electrons. */
  readonly coreEnergy: number;
  /** Square matrices: one for both spins, or alpha's and beta's. */
  readonly oneBody: readonly Float64Array[];
  /**
   * (pq|rs) in chemists' order, as square matrices over the pairs p >= q, numbered p (p + 1) / 2 + q: one for all
   * spins, or alpha-alpha, alpha-beta and beta-beta.
   */
  readonly twoBody: readonly Float64Array[];
}

/** `hpqrs` then takes 800 MB. */
const MOST_SPIN_ORBITALS = 100;

export const pairCount = (size: number): number => (size * (size + 1)) / 2;

export const pairIndex = (p: number, q: number): number => (p >= q ? pairCount(p) + q : pairCount(q) + p);

const matrices = z.array(z.instanceof(Float64Array));
const integralsSchema = z
  .object({
    nOrbitals: z.int().min(1),
    nElectrons: z.int().min(0),
    spin: z.int().min(0),
    coreEnergy: z.number(),
    oneBody: matrices.min(1).max(2),
    twoBody: matrices,
  })
  .refine(
    ({ nOrbitals, oneBody, twoBody }) =>
      twoBody.length === pairCount(oneBody.length) &&
      oneBody.every(({ length }) => length === nOrbitals ** 2) &&
      twoBody.every(({ length }) => length === pairCount(nOrbitals) ** 2),
  );

export function isOrbitalIntegrals(value: unknown): value is OrbitalIntegrals {
  return integralsSchema.safeParse(value, { jitless: true }).success;
}

export function oneBodyTensor({ nOrbitals, oneBody }: OrbitalIntegrals): Tensor<"real"> {
  const modes = 2 * nOrbitals;
  const tensor = Tensor.real([modes, modes]);
  for (let p = 0; p < modes; p++) {
    const matrix = oneBody[p % 2] ?? oneBody[0];
    for (let q = p % 2; q < modes; q += 2) tensor.data[p * modes + q] = matrix[(p >> 1) * nOrbitals + (q >> 1)];
  }
  return tensor;
}

/** The coefficient of a†p a†q ar as is (ps|qr) / 2. */
export function twoBodyTensor({ nOrbitals, twoBody }: OrbitalIntegrals): Tensor<"real"> {
  const modes = 2 * nOrbitals;
  if (modes > MOST_SPIN_ORBITALS) {
    const cause = `The qubit Hamiltonian and hpqrs are limited to ${MOST_SPIN_ORBITALS} qubits, and this has ${modes}`;
    throw new KetworkError("LIMIT_EXCEEDED", `${cause}. Choose an active space.`);
  }
  const tensor = Tensor.real([modes, modes, modes, modes]);
  const { data } = tensor;
  const pairs = pairCount(nOrbitals);
  for (let p = 0; p < modes; p++) {
    for (let s = p % 2; s < modes; s += 2) {
      const ps = pairIndex(p >> 1, s >> 1);
      for (let q = 0; q < modes; q++) {
        const matrix = twoBody[twoBody.length === 1 ? 0 : (p % 2) + (q % 2)];
        // The alpha-beta matrix has alpha's pair for its row.
        const isRow = p % 2 <= q % 2;
        const start = (p * modes + q) * modes * modes + s;
        for (let r = q % 2; r < modes; r += 2) {
          const qr = pairIndex(q >> 1, r >> 1);
          data[start + r * modes] = matrix[isRow ? ps * pairs + qr : qr * pairs + ps] / 2;
        }
      }
    }
  }
  return tensor;
}
