import { op, spin } from "ketwork";
import { range } from "../../support/random-ansatz.js";

export const deuteron = op`5.907 - 2.1433 X0 X1 - 2.1433 Y0 Y1 + 0.21829 Z0 - 6.125 Z1`;
/** The lower eigenvalue of its block on |10> and |01>. */
export const DEUTERON_ENERGY = 5.907 - Math.hypot(6.125 + 0.21829, 2 * 2.1433);

/** By Jordan and Wigner. */
export const annihilate = (orbital) =>
  range(orbital).reduce((string, qubit) => string.mul(spin.z(qubit)), spin.plus(orbital));
export const create = (orbital) => annihilate(orbital).dag();

const count = (orbital) => create(orbital).mul(annihilate(orbital));
const hop = (orbital) =>
  create(orbital)
    .mul(annihilate(orbital + 2))
    .add(create(orbital + 2).mul(annihilate(orbital)));

/** Two sites with hopping 1 and repulsion 3, whose two electrons have the energy (3 - sqrt(9 + 16)) / 2. */
export const hubbard = op`3 ${count(0)} ${count(1)} + 3 ${count(2)} ${count(3)} - ${hop(0)} - ${hop(1)}`;
export const HUBBARD_ENERGY = -1;

/** The same in its bonding and antibonding orbitals, where `hartreeFock` is the mean-field state. */
export const orbitalHubbard = op`${count(2)} + ${count(3)} - ${count(0)} - ${count(1)}`.add(
  op`1.5 ${count(0).add(count(2))} ${count(1).add(count(3))} + 1.5 ${hop(0)} ${hop(1)}`,
);
