import { basename } from "node:path";
import { Command } from "commander";
import { createMolecule, type Energies, type Molecule } from "../../registry/entries/chemistry.js";
import { backends, type JobControl, KetworkError } from "../../registry/entries/index.js";
import {
  adaptVqe,
  hartreeFock,
  type OperatorPoolChoice,
  operatorPools,
  type StopReason,
  uccsdAnsatz,
  vqe,
} from "../../registry/entries/solvers.js";
import { writeWhole } from "../../registry/files.js";
import { svgPath, wholeNumber } from "../flags.js";
import { type Invocation, withAction } from "../invocation.js";
import { addMoleculeFlags, energyRows, formatEnergy, type MoleculeFlags, readMolecule } from "../molecule-input.js";
import { takesOption } from "../plugin-options.js";
import { stopwatch } from "../stopwatch.js";
import { formatTable } from "../table.js";

interface Flags extends MoleculeFlags {
  readonly adapt?: boolean;
  readonly pool?: string;
  readonly optimizer?: string;
  readonly gradient?: string;
  readonly backend?: string;
  readonly shots?: number;
  readonly maxIterations?: number;
  readonly plot?: string;
}

interface Outcome {
  readonly energy: number;
  readonly parameters: readonly number[];
  readonly evaluations: number;
  readonly converged: boolean;
  readonly reason: StopReason;
  readonly backend: string;
  /** The energy after each iteration. */
  readonly history: readonly number[];
}

interface Report extends Outcome {
  readonly energies: Energies;
  readonly qubits: number;
  readonly seconds: number;
}

/** Pools name their sizes in different ways, so each gets those that it has an option for. */
function poolFor(name: string, { nOrbitals, nElectrons, spin }: Molecule): OperatorPoolChoice {
  const sizes = { numQubits: 2 * nOrbitals, numOrbitals: nOrbitals, numElectrons: nElectrons, spin };
  const pool = operatorPools.describe(name);
  return { ...Object.fromEntries(Object.entries(sizes).filter(([key]) => takesOption(pool, key))), name };
}

/** The ranks of a distributed backend each hold a part of the state, so they cannot share out the terms as well. */
function usesRanksItself(backend = process.env.KETWORK_BACKEND || "auto"): boolean {
  return backends.get(backend).comm !== undefined;
}

async function search(invocation: Invocation<Flags>, molecule: Molecule, control: JobControl): Promise<Outcome> {
  const { adapt, pool = "uccsd", optimizer, option, gradient, backend, shots, maxIterations, seed } = invocation.flags;
  const options = {
    ...{ gradient, backend, shots, maxIterations, seed, ...control },
    comm: usesRanksItself(backend) ? undefined : invocation.comm,
    optimizer: optimizer || option ? invocation.choose(optimizer ?? "lbfgs") : undefined,
  };
  const sizes = [2 * molecule.nOrbitals, molecule.nElectrons, molecule.spin] as const;
  const result = adapt
    ? await adaptVqe(hartreeFock(...sizes), molecule.hamiltonian, poolFor(pool, molecule), options)
    : await vqe(uccsdAnsatz(...sizes), molecule.hamiltonian, options);
  const { energy, parameters, evaluations, converged, reason } = result;
  const history = result.history.map((step) => ("energy" in step ? step.energy : step.value));
  return { energy, parameters, evaluations, converged, reason, backend: result.backend, history };
}

function formatReport(report: Report): string {
  const summary = formatTable([
    ["backend", report.backend],
    ["qubits", String(report.qubits)],
    ["parameters", String(report.parameters.length)],
    ["evaluations", String(report.evaluations)],
    ["converged", report.converged ? "yes" : `no (${report.reason})`],
    ["seconds", report.seconds.toFixed(3)],
  ]);
  return `${summary}\n\n${formatTable([...energyRows(report.energies), ["VQE", formatEnergy(report.energy)]])}`;
}

async function writePlot(path: string, { history, energy, energies }: Report, title: string): Promise<void> {
  const { linePlot } = await import("../../registry/entries/plot.js");
  const y = history.length > 0 ? history : [energy];
  const x = y.map((_, iteration) => iteration + 1);
  const { nuclearRepulsion, ...levels } = energies;
  const references = Object.entries(levels).map(([method, level]) => ({
    label: method.toUpperCase(),
    x: [0, y.length],
    y: [level, level],
    style: "line" as const,
  }));
  const labels = { title, xLabel: "iteration", yLabel: "energy (hartree)" };
  await writeWhole(path, linePlot([{ label: "VQE", x, y }, ...references], labels));
}

export function vqeCommand(): Command {
  const command = addMoleculeFlags(new Command("vqe"))
    .description("find a molecule's ground state with UCCSD or ADAPT-VQE")
    .option("--adapt", "grow the ansatz by ADAPT-VQE, in place of UCCSD")
    .option("--pool <name>", "the operators that --adapt chooses from (default: uccsd)")
    .option("--optimizer <name>", "the optimizer, whose options --option sets (default: lbfgs where it suits)")
    .option("--gradient <name>", "how gradients are found (default: adjoint where it can be used)")
    .option("--backend <name>", "the backend to run on (default: KETWORK_BACKEND, or auto)")
    .option("--shots <n>", "estimate each energy from this many shots (default: exact)", wholeNumber(1))
    .option("--max-iterations <n>", "the most iterations, or with --adapt the most operators", wholeNumber(1))
    .option("--plot <file.svg>", "draw the energy at each iteration", svgPath);
  return withAction<Flags>(command, {
    hasPlugin: true,
    isShared: true,
    async run(invocation) {
      const [file] = invocation.args;
      const { flags } = invocation;
      if (flags.pool !== undefined && !flags.adapt) {
        throw new KetworkError("INVALID_OPTION", "--pool is for ADAPT-VQE. Add --adapt, or leave it out.");
      }
      // The ansatz fills the first orbitals, which in an FCIDUMP need not be the lowest.
      const { source, options } = await readMolecule(file, { orbitals: "hf", ...flags });
      const elapsed = stopwatch();
      const molecule = await invocation.watch("Solving", (control) =>
        createMolecule(source, { ...options, ...control }),
      );
      const outcome = await invocation.watch("Optimizing", (control) => search(invocation, molecule, control));
      const seconds = elapsed();
      const report: Report = { ...outcome, energies: molecule.energies, qubits: 2 * molecule.nOrbitals, seconds };
      invocation.print(report, formatReport);
      if (flags.plot !== undefined && invocation.hasOutput) await writePlot(flags.plot, report, basename(file));
      if (report.reason === "aborted") {
        throw new KetworkError("ABORTED", "Interrupted; that is the best energy so far.");
      }
    },
  });
}
