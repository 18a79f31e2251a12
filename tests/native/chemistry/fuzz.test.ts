import { createMolecule, parseFcidump } from "ketwork/chemistry";
import { test } from "vitest";
import { fuzzBindings } from "../../support/fuzz/bindings.js";

const chain = (...elements) => elements.map((element, place) => [element, [0, 0.1 * place ** 2, 1.1 * place]]);
const correlated = { mp2: true, ccsd: true, casci: true };

const integrals = parseFcidump(`&FCI NORB=2, NELEC=2, MS2=0 &END
  0.67 1 1 1 1\n 0.18 2 1 2 1\n 0.66 2 2 1 1\n 0.69 2 2 2 2\n -1.25 1 1 0 0\n -0.47 2 2 0 0\n 0.71 0 0 0 0`);

const scenarios = [
  () => createMolecule(chain("H", "H"), { ...correlated, basis: "6-31g", natorb: true }),
  () => createMolecule(chain("H", "H", "H"), { ...correlated, spin: 1, unrestricted: true }),
  () => createMolecule(chain("Li", "H"), { neleCas: 2, norbCas: 2, integralsCasscf: true }),
  () => createMolecule(integrals, correlated),
  async () => (await createMolecule(integrals)).hamiltonian,
];

test("the chemistry binding gives a result or a KetworkError", () =>
  fuzzBindings("chemistry", scenarios, { rounds: 200 }));
