import { parseBasis, parseXyz } from "ketwork/chemistry";

const atoms = (text) => parseXyz(text.replaceAll("; ", "\n"));

export const water = atoms("O 0.02 -0.01 0.11; H 0.1 0.77 -0.45; H -0.15 -0.73 -0.5");
export const lithiumHydride = atoms("Li 0 0 0; H 0.3 0.5 1.5");
export const methylene = atoms("C 0 0 0.1; H 0 0.99 -0.33; H 0.05 -0.95 -0.35");
export const chain = (count, spacing) => Array.from({ length: count }, (_, n) => ["H", [0.1 * n * n, 0, spacing * n]]);
const diatomic = (first, second, length) => atoms(`${first} 0 0 0; ${second} 0 0 ${length}`);

/** Made up, with f shells, an SP shell and a general contraction. */
const richBasis = parseBasis(`
H S
5.0 0.15 0
1.0 0.55 0.1
0.25 0.45 1
H SP
0.7 0.4 0.6
0.15 0.7 0.5
H F
1.1 1
He S
9.0 0.2
1.8 0.5
0.4 0.5
He D
1.9 0.6
0.8 0.5
He F
2.1 0.3
0.9 0.8
`);

const correlated = { mp2: true, ccsd: true, casci: true };
const active = (neleCas, norbCas) => ({ neleCas, norbCas, casci: true });

/** Each has its energies in pyscf-energies.json. */
export const molecules = {
  water: [water, correlated],
  "water in cc-pVDZ": [water, { basis: "cc-pvdz", ...correlated, ...active(6, 5) }],
  "water by CASSCF": [water, { basis: "6-31g", ...active(4, 4), casscf: true }],
  "water in natural orbitals": [water, { basis: "6-31g*", ...active(4, 4), natorb: true, casscf: true }],
  "the water cation": [water, { basis: "3-21g", charge: 1, spin: 1, ...correlated, ...active(5, 5), casscf: true }],
  "triplet methylene": [methylene, { basis: "6-31g", spin: 2, ...correlated, ...active(4, 4), casscf: true }],
  "unrestricted methylene": [
    methylene,
    { basis: "6-31g", spin: 2, unrestricted: true, ...correlated, ...active(4, 4) },
  ],
  "unrestricted natural orbitals": [methylene, { spin: 2, unrestricted: true, natorb: true, ...active(4, 4) }],
  "open-shell natural orbitals": [methylene, { spin: 2, natorb: true, ...active(4, 4) }],
  "unrestricted CASSCF": [chain(3, 1), { basis: "6-31g", spin: 1, unrestricted: true, ...active(3, 3), casscf: true }],
  "f shells": [atoms("H 0 0 0; He 0.3 0.4 0.7; H -0.6 1.2 0.2"), { basis: richBasis, mp2: true, ...active(2, 3) }],
  oxygen: [diatomic("O", "O", 1.21), { basis: "def2-svp", spin: 2, mp2: true, ...active(8, 6), casscf: true }],
  "stretched nitrogen": [diatomic("N", "N", 2), { basis: "6-31g", ...active(6, 6), casscf: true }],
  "carbon monoxide": [diatomic("C", "O", 1.13), { basis: "6-31g*", mp2: true, ...active(6, 6), casscf: true }],
  "hydrogen chloride": [diatomic("H", "Cl", 1.27), { basis: "cc-pvdz", mp2: true, ...active(6, 4) }],
  "the hydroxyl radical": [diatomic("O", "H", 0.97), { basis: "6-31g", spin: 1, mp2: true, ccsd: true }],
  "the cyanide anion": [diatomic("C", "N", 1.18), { basis: "3-21g", charge: -1, mp2: true, ...active(2, 1) }],
  "aluminium fluoride": [diatomic("Al", "F", 1.65), { basis: "6-31g*", mp2: true, ...active(2, 3) }],
  "a phosphorus atom": [atoms("P 0 0 0"), { basis: "def2-svp", spin: 3, mp2: true, ...active(5, 4) }],
  "magnesium and argon": [diatomic("Mg", "Ar", 4), { basis: "3-21g", ...active(2, 4) }],
  "a stretched chain": [chain(6, 2.2), { casci: true }],
  "the hydrogen cation": [chain(2, 1.06), { basis: "cc-pvdz", charge: 1, spin: 1, casci: true }],
};
