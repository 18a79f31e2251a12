import { createMolecule, parseBasis, parseFcidump } from "ketwork/chemistry";
import { describe, expect, it } from "vitest";
import { Random } from "../../../core/math/index.js";
import { nativeInfo, setThreadCount } from "../../../native/addon.js";
import { failure } from "../../support/failure.js";
import { expectPyscfEnergies } from "./agreement.js";
import { chain, lithiumHydride, methylene, molecules, water } from "./molecules.js";

const energiesOf = async (atoms, options) => (await createMolecule(atoms, options)).energies;

describe("the builtin driver", () => {
  it.each(Object.keys(molecules))("agrees with PySCF on %s", (name) => expectPyscfEnergies(name));

  it("gives the analytic energy of a hydrogen atom in its best single Gaussian", async () => {
    const basis = parseBasis(`H S\n${8 / (9 * Math.PI)} 1`);
    const energies = await energiesOf([["H", [1, 2, 3]]], { basis, spin: 1, mp2: true, ccsd: true, casscf: true });
    for (const method of ["hf", "mp2", "ccsd", "casscf"]) expect(energies[method]).toBeCloseTo(-4 / (3 * Math.PI), 12);
  });

  it("gives the analytic energies of the two-site Hubbard model", async () => {
    const integrals = parseFcidump("&FCI NORB=2,NELEC=2 /\n3 1 1 1 1\n3 2 2 2 2\n-1 2 1 0 0");
    const { hf, ccsd, casci } = await energiesOf(integrals, { ccsd: true, casci: true });
    expect(hf).toBeCloseTo(-0.5, 10);
    for (const energy of [ccsd, casci]) expect(energy).toBeCloseTo((3 - Math.sqrt(9 + 16)) / 2, 7);
  });

  it.each([1, 2, 3])("is blind to turning, moving and renumbering the atoms (seed %i)", async (seed) => {
    const [atoms, options] = molecules["f shells"];
    const random = new Random(seed);
    const normal = [random.normal(), random.normal(), random.normal()];
    const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    const moved = (place) =>
      place.map((x, axis) => x + normal[axis] * (5 - (2 * dot(place, normal)) / dot(normal, normal)));
    const after = await energiesOf(random.shuffle(atoms.map(([element, place]) => [element, moved(place)])), options);
    for (const [method, energy] of Object.entries(await energiesOf(atoms, options)))
      expect(after[method]).toBeCloseTo(energy, 7);
  });

  it("breaks spin symmetry to part H2 into two atoms", async () => {
    const atom = await energiesOf(chain(1, 0), { spin: 1 });
    const { hf, casci } = await energiesOf(chain(2, 6), { unrestricted: true, casci: true });
    for (const energy of [hf, casci]) expect(energy).toBeCloseTo(2 * atom.hf, 6);
  });

  it("does not stop at H+ beside H- when the atoms are far apart", async () => {
    // The bonding orbital gives half the ionic state and half the neutral one.
    const [atom, anion] = await Promise.all([{ spin: 1 }, { charge: -1 }].map((ion) => energiesOf(chain(1, 0), ion)));
    const { hf, nuclearRepulsion } = await energiesOf(chain(2, 15));
    expect(hf).toBeCloseTo(atom.hf + (anion.hf - nuclearRepulsion) / 2, 7);
  });

  it("finds a triplet below the singlet that Hartree-Fock is near", async () => {
    const [singlet, triplet] = await Promise.all([0, 2].map((spin) => energiesOf(methylene, { spin, casci: true })));
    expect(singlet.casci).toBeCloseTo(triplet.casci, 8);
  });

  it("leaves out functions that depend on the others", async () => {
    const once = await createMolecule(chain(2, 0.8), { basis: parseBasis("H S\n0.4 1") });
    const twice = await createMolecule(chain(2, 0.8), { basis: parseBasis("H S\n0.4 1\nH S\n0.4 1") });
    expect(twice.nOrbitals).toBe(2);
    expect(twice.energies.hf).toBeCloseTo(once.energies.hf, 10);
  });

  it("reaches the same state from bare nuclei", () => expectPyscfEnergies("water", { initGuess: "hcore" }));

  it("gives the same bits on any number of threads", async () => {
    const before = nativeInfo().threads;
    const results = [];
    for (const threads of [1, 3]) {
      setThreadCount(threads);
      results.push(await energiesOf(...molecules["the water cation"]));
    }
    setThreadCount(before);
    expect(results[0]).toEqual(results[1]);
  });

  it("stops a long job when it is aborted, and keeps the event loop free", async () => {
    const controller = new AbortController();
    const job = createMolecule(water, {
      basis: "6-31g",
      casci: true,
      signal: controller.signal,
      onProgress: () => controller.abort(),
    });
    await expect(job).rejects.toEqual(failure("ABORTED"));
  });

  it.each([
    [{ symmetry: true }, "UNSUPPORTED", /`symmetry`.*"pyscf"/],
    [{ initGuess: "huckel" }, "UNSUPPORTED", /huckel/],
    [{ basis: "cc-pvdx" }, "UNKNOWN_NAME", /Did you mean "cc-pvdz"/],
    [{ basis: parseBasis("H G\n1 1\nLi S\n1 1") }, "UNSUPPORTED", /above f.*H/],
    [{ basis: parseBasis("H S\n1 1\nLi S\n1 1"), charge: -2 }, "INVALID_OPTION", /too few for the electrons/],
    [{ cycles: 2 }, "NOT_CONVERGED", /SCF did not converge in 2 cycles/],
    [{ neleCas: 2, norbCas: 6 }, "INVALID_OPTION", /6 orbitals, too few/],
    [{ basis: "cc-pvdz", memory: 0.01 }, "OUT_OF_MEMORY", /`memory`/],
    [{ basis: "cc-pvdz", casci: true, memory: 5 }, "OUT_OF_MEMORY", /4 electrons in 19 orbitals/],
  ])("refuses %o", async (options, code, message) => {
    await expect(createMolecule(lithiumHydride, options)).rejects.toEqual(failure(code, message));
  });
});
