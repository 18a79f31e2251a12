import { checkOptions, KetworkError, runJob } from "../extension/index.js";
import type { Tensor } from "../math/index.js";
import type { Operator } from "../operators/operator.js";
import { type ChemistryProblem, type ChemistrySolution, chemistryDrivers, type Energies } from "./driver.js";
import type { Atom } from "./geometry.js";
import { isOrbitalIntegrals, type OrbitalIntegrals, oneBodyTensor, twoBodyTensor } from "./integrals.js";
import { type FermionToSpinOptions, withMapping } from "./mapping/mapping.js";
import { type MoleculeOptions, moleculeSchema } from "./options.js";
import { poseProblem } from "./problem.js";

/**
 * The counts and the Hamiltonian are those of the active space. The Hamiltonian is
 * coreEnergy + Σ hpq a†p aq + Σ hpqrs a†p a†q ar as, over spin orbitals that alternate alpha, beta. It and the two
 * tensors are made when they are first read, so that energies alone cost no more than they must.
 */
export class Molecule {
  /** The name of the driver that ran. */
  readonly driver: string;
  readonly energies: Energies;
  readonly nElectrons: number;
  /** Spatial orbitals, of two qubits each. */
  readonly nOrbitals: number;
  readonly spin: number;
  readonly coreEnergy: number;
  /** Over spatial orbitals, as `toFcidump` takes them. */
  readonly integrals: OrbitalIntegrals;
  readonly #mapping: FermionToSpinOptions;
  #hpq?: Tensor<"real">;
  #hpqrs?: Tensor<"real">;
  #hamiltonian?: Operator;

  /** @internal */
  constructor(driver: string, { energies, integrals }: ChemistrySolution, mapping: FermionToSpinOptions) {
    this.driver = driver;
    this.energies = energies;
    this.nElectrons = integrals.nElectrons;
    this.nOrbitals = integrals.nOrbitals;
    this.spin = integrals.spin;
    this.coreEnergy = integrals.coreEnergy;
    this.integrals = integrals;
    this.#mapping = mapping;
  }

  get hpq(): Tensor<"real"> {
    this.#hpq ??= oneBodyTensor(this.integrals);
    return this.#hpq;
  }

  get hpqrs(): Tensor<"real"> {
    this.#hpqrs ??= twoBodyTensor(this.integrals);
    return this.#hpqrs;
  }

  get hamiltonian(): Operator {
    const { coreEnergy, integrals } = this;
    this.#hamiltonian ??= withMapping(this.#mapping, (mapping) =>
      mapping.map({ coreEnergy, hpq: oneBodyTensor(integrals), hpqrs: twoBodyTensor(integrals) }),
    );
    return this.#hamiltonian;
  }
}

function checkSolution(solution: ChemistrySolution, problem: ChemistryProblem, driver: string): void {
  const asked = (["mp2", "ccsd", "casci", "casscf"] as const).filter((method) => problem[method]);
  const missing = (["nuclearRepulsion", "hf", ...asked] as const).find(
    (key) => !Number.isFinite(solution?.energies?.[key]),
  );
  if (missing === undefined && isOrbitalIntegrals(solution.integrals)) return;
  const fault = missing === undefined ? "malformed integrals" : `no finite energy for ${missing}`;
  throw new KetworkError("PLUGIN_FAILED", `The chemistry driver "${driver}" gave ${fault}.`);
}

function describe({ driver, energies, nElectrons, nOrbitals, spin }: Molecule): string {
  const heading = `${nElectrons} active electrons with spin ${spin} in ${nOrbitals} orbitals, by ${driver}\n`;
  const lines = Object.entries(energies).map(([method, energy]) => `${method} = ${energy}\n`);
  return heading + lines.join("");
}

/** From atoms, or from the integrals of an FCIDUMP, to energies and a qubit Hamiltonian. */
export async function createMolecule(
  source: readonly Atom[] | OrbitalIntegrals,
  options?: MoleculeOptions,
): Promise<Molecule> {
  const checked = checkOptions(moleculeSchema, options, "createMolecule");
  const { fermionToSpin, runtime } = checked;
  // A wrong mapping is refused now, and not when the Hamiltonian is read.
  withMapping({ fermionToSpin, runtime }, () => undefined);
  const problem = await poseProblem(source, checked);
  const { name, instance, release } = chemistryDrivers.in(runtime).resolve(checked.driver);
  try {
    const solution = await runJob("createMolecule", checked, (job) => instance.solve(problem, job));
    checkSolution(solution, problem, name);
    const molecule = new Molecule(name, solution, { fermionToSpin, runtime });
    if (checked.verbose) process.stderr.write(describe(molecule));
    return molecule;
  } finally {
    release();
  }
}
