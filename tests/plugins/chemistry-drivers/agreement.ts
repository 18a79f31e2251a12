import { createMolecule } from "ketwork/chemistry";
import { expect } from "vitest";
import { molecules } from "./molecules.js";
import references from "./pyscf-energies.json" with { type: "json" };

/** The references are from PySCF 2.15.1, with the same basis data. */
export async function expectPyscfEnergies(name, extraOptions = {}) {
  const [atoms, options] = molecules[name];
  const { energies } = await createMolecule(atoms, { ...options, ...extraOptions });
  expect(Object.keys(energies)).toEqual(Object.keys(references[name]));
  for (const [method, expected] of Object.entries(references[name])) {
    const tolerance = { nuclearRepulsion: 1e-10, hf: 1e-7 }[method] ?? 1e-6;
    expect(Math.abs(energies[method] - expected), method).toBeLessThan(tolerance);
  }
}
