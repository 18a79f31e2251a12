import { observe, op, Tensor } from "ketwork";
import {
  ChemistryDriver,
  createMolecule,
  FermionMapping,
  fermionMappings,
  oneParticleOp,
  parseFcidump,
  toFcidump,
} from "ketwork/chemistry";
import { hartreeFock } from "ketwork/solvers";
import { describe, expect, it, vi } from "vitest";
import { chain, lithiumHydride, methylene, water } from "../../plugins/chemistry-drivers/molecules.js";
import { failure } from "../../support/failure.js";
import { lowestInSector } from "./sector.js";

const active = { basis: "6-31g", neleCas: 4, norbCas: 4 };

describe.each(["jordan-wigner", "bravyi_kitaev"])(
  "under %s, the lowest eigenvalue in the particle sector",
  (fermionToSpin) => {
    it.each([
      ["H2", chain(2, 0.74), {}],
      ["H3", chain(3, 0.9), { spin: 1 }],
      ["H4", chain(4, 1.1), {}],
      ["H5+", chain(5, 1.4), { charge: 1, spin: 2 }],
      ["LiH", lithiumHydride, {}],
      ["water", water, {}],
      ["water in natural orbitals", water, { ...active, integralsNatorb: true }],
      ["triplet methylene", methylene, { ...active, spin: 2 }],
      ["unrestricted methylene", methylene, { ...active, spin: 2, unrestricted: true }],
    ])("is the CASCI energy of %s", async (_, atoms, options) => {
      const molecule = await createMolecule(atoms, { ...options, casci: true, fermionToSpin });
      expect(lowestInSector(molecule, fermionToSpin)).toBeCloseTo(molecule.energies.casci, 8);
    });

    it("is the CASSCF energy in its orbitals", async () => {
      const molecule = await createMolecule(water, { ...active, casci: true, integralsCasscf: true, fermionToSpin });
      expect(lowestInSector(molecule, fermionToSpin)).toBeCloseTo(molecule.energies.casscf, 8);
    });
  },
);

describe("a molecule", () => {
  it("has the Hartree-Fock energy in the Hartree-Fock state of a triplet", async () => {
    const { hamiltonian, energies } = await createMolecule(methylene, { ...active, spin: 2 });
    expect(observe(hartreeFock(8, 4, 2), hamiltonian).expectation).toBeCloseTo(energies.hf, 8);
  });

  it("has the Hamiltonian that its tensors map to", async () => {
    const molecule = await createMolecule(lithiumHydride);
    expect(molecule.hpqrs.shape).toEqual([12, 12, 12, 12]);
    expect(String(fermionMappings.get("jordan-wigner").map(molecule))).toBe(String(molecule.hamiltonian));
  });

  it("comes back from its FCIDUMP, in the same orbitals unless asked otherwise", async () => {
    const first = await createMolecule(water, { ...active, integralsCasscf: true });
    const integrals = parseFcidump(toFcidump(first.integrals));
    const again = await createMolecule(integrals, { casci: true });
    expect(again.energies.casci).toBeCloseTo(first.energies.casscf, 8);
    for (const { coefficient } of again.hamiltonian.sub(first.hamiltonian).pauliTerms())
      expect(coefficient.re).toBeCloseTo(0, 9);
    const canonical = await createMolecule(integrals, { integralsHf: true });
    expect(observe(hartreeFock(8, 4), canonical.hamiltonian).expectation).toBeCloseTo(again.energies.hf, 8);
  });

  it("writes its energies when verbose", async () => {
    const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
    await createMolecule(chain(2, 0.74), { verbose: true });
    expect(write.mock.calls.join()).toMatch(/hf = -1\.11/);
    write.mockRestore();
  });

  it.each([
    [chain(3, 1), {}, "INVALID_OPTION", /3 electrons .* cannot have spin 0/],
    [chain(2, 1), { spin: 4 }, "INVALID_OPTION", /at most 2/],
    [chain(2, 1), { charge: 2 }, "INVALID_OPTION", /no electrons/],
    [[...water, water[1]], {}, "INVALID_ARGUMENT", /Atom 2 \(H\) and atom 4 \(H\) are in the same place/],
    [[["Fe", [0, 0, 0]]], {}, "UNSUPPORTED", /sto-3g has no functions for the element Fe/],
    [[["Xx", [0, 0, 0]]], {}, "INVALID_ARGUMENT", /"Xx"/],
    [[["He", [0, Number.NaN, 0]]], {}, "INVALID_ARGUMENT", /three coordinates/],
    [[], {}, "INVALID_ARGUMENT", /at least one atom/],
    ["water.xyz", {}, "INVALID_ARGUMENT", /parseXyz/],
    [water, { neleCas: 3 }, "INVALID_OPTION", /cannot have 3 electrons/],
    [water, { neleCas: 6, norbCas: 2 }, "INVALID_OPTION", /do not fit/],
    [water, { potfile: "water.pot" }, "INVALID_OPTION", /"potfile".*not supported/],
    [water, { type: "solvated" }, "INVALID_OPTION", /gas-phase/],
    [water, { integralsNatorb: true, integralsCasscf: true }, "INVALID_OPTION", /only one/],
    [water, { fermionToSpin: "parity" }, "UNKNOWN_NAME", /bravyi-kitaev/],
  ])("refuses wrong input (%#)", async (source, options, code, message) => {
    await expect(createMolecule(source, options)).rejects.toEqual(failure(code, message));
  });

  it("refuses a driver's NaN", async () => {
    class Broken extends ChemistryDriver {
      solve() {
        return { energies: { nuclearRepulsion: 0, hf: Number.NaN } };
      }
    }
    await expect(createMolecule(water, { driver: new Broken() })).rejects.toEqual(failure("PLUGIN_FAILED", /hf/));
  });
});

describe("fermion mappings", () => {
  it("move one particle, with the signs between", () => {
    const expected = op`0.25 X0 Z1 X2 + 0.25 Y0 Z1 Y2 + ${{ re: 0, im: 0.25 }} X0 Z1 Y2 + ${{ re: 0, im: -0.25 }} Y0 Z1 X2`;
    expect(oneParticleOp(4, 0, 2).sub(expected).numTerms).toBe(0);
    expect(oneParticleOp(4, 0, 2).numModes).toBe(4);
  });

  it("count a particle as Seeley, Richard and Love do", () => {
    const number = oneParticleOp(8, 7, 7, { fermionToSpin: "bravyi-kitaev" });
    expect(number.sub(op`0.5 - 0.5 Z3 Z5 Z6 Z7`).numTerms).toBe(0);
  });

  it("take single precision, and drop each part that is within the tolerance", () => {
    const hpq = Tensor.complex([1, 1], Float32Array.of(3, 0.125));
    const mapping = fermionMappings.get("jordan-wigner");
    expect(mapping.map({ hpq }).pauliTerms()).toEqual([
      { coefficient: { re: 1.5, im: 0.0625 }, factors: "" },
      { coefficient: { re: -1.5, im: -0.0625 }, factors: "Z0" },
    ]);
    expect(String(mapping.map({ hpq }, { tolerance: 0.1 }))).toBe(String(op`1.5 - 1.5 Z0`));
  });

  it("keep the signs of a plugin's words, and its qubits however high", () => {
    class Distant extends FermionMapping {
      majoranas() {
        return [op`-1 X5000`, op`Y5000`];
      }
    }
    expect(String(new Distant().map({ hpq: Tensor.real([1, 1], [2]) }))).toBe(String(op`1 + Z5000`));
  });

  it("refuse a Hamiltonian of too many terms", () => {
    const modes = 46;
    const parts = new Float64Array(2 * modes ** 4).map((_, n) => Math.sin(n * n));
    const dense = { hpq: Tensor.real([modes, modes]), hpqrs: Tensor.complex(Array(4).fill(modes), parts) };
    expect(() => fermionMappings.get("bravyi-kitaev").map(dense)).toThrow(failure("LIMIT_EXCEEDED", /2000000 terms/));
  });

  it("refuse wrong input", () => {
    const mapping = fermionMappings.get("jordan-wigner");
    expect(() => oneParticleOp(4, 0, 4)).toThrow(failure("INVALID_QUBIT"));
    expect(() => mapping.map({ hpq: Tensor.real([2, 3]) })).toThrow(failure("INVALID_ARGUMENT", /shape/));
    expect(() => mapping.map({ hpq: Tensor.real([1, 1], [Number.NaN]) })).toThrow(
      failure("INVALID_ARGUMENT", /finite/),
    );
  });
});
