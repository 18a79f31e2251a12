import { Tensor } from "ketwork";
import { oneParticleOp } from "ketwork/chemistry";
import { linearAlgebraEngines } from "../../../core/math/index.js";

const parityOf = (bits) => bits.toString(2).replaceAll("0", "").length % 2;

/** Words as masks. With an even number of Ys, as in a real operator, each element is real. */
function masksOf(operator) {
  return operator.pauliTerms().map(({ coefficient, factors }) => {
    const maskOf = (letters) =>
      (factors.match(letters) ?? []).reduce((mask, factor) => mask | (1 << factor.slice(1)), 0);
    const weight = coefficient.re * (-1) ** ((factors.match(/Y/g) ?? []).length / 2);
    return { weight, flips: maskOf(/[XY]\d+/g), signs: maskOf(/[ZY]\d+/g) };
  });
}

const elementOf = ({ weight, signs }, state) => (parityOf(state & signs) ? -weight : weight);

/** By a dense eigensolver, among the basis states that have the molecule's electrons of each spin. */
export function lowestInSector({ hamiltonian, nOrbitals, nElectrons, spin }, fermionToSpin) {
  const numQubits = 2 * nOrbitals;
  const countOf = (first) =>
    Array.from({ length: nOrbitals }, (_, n) =>
      masksOf(oneParticleOp(numQubits, 2 * n + first, 2 * n + first, { fermionToSpin })),
    ).flat();
  const [alpha, beta] = [countOf(0), countOf(1)];
  const has = (words, state, count) => words.reduce((sum, word) => sum + elementOf(word, state), 0) === count;
  const states = [...Array(2 ** numQubits).keys()].filter(
    (state) => has(alpha, state, (nElectrons + spin) / 2) && has(beta, state, (nElectrons - spin) / 2),
  );
  const places = new Map(states.map((state, place) => [state, place]));
  const matrix = Tensor.real([states.length, states.length]);
  for (const word of masksOf(hamiltonian)) {
    for (const [column, state] of states.entries()) {
      const row = places.get(state ^ word.flips);
      if (row !== undefined) matrix.data[row * states.length + column] += elementOf(word, state);
    }
  }
  return linearAlgebraEngines.get("auto").hermitianEigen(matrix).values[0];
}
