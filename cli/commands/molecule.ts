import { Command } from "commander";
import { createMolecule, type Energies, type Molecule, toFcidump } from "../../registry/entries/chemistry.js";
import { OPERATOR_HEADER, writeWhole } from "../../registry/files.js";
import { withAction } from "../invocation.js";
import { addMoleculeFlags, energyRows, type MoleculeFlags, readMolecule } from "../molecule-input.js";
import { stopwatch } from "../stopwatch.js";
import { formatTable } from "../table.js";

interface Flags extends MoleculeFlags {
  readonly mapping?: string;
  readonly out?: string;
  readonly fcidump?: string;
}

interface Report {
  readonly driver: string;
  readonly energies: Energies;
  readonly electrons: number;
  readonly qubits: number;
  /** Null where the Hamiltonian is too large to be worth building just to count them. */
  readonly terms: number | null;
  readonly seconds: number;
}

/** No Hamiltonian on this many is over the limit on terms. */
const MOST_QUBITS_COUNTED = 64;

function formatReport({ energies, electrons, qubits, terms, seconds }: Report): string {
  const summary = formatTable([
    ["active electrons", String(electrons)],
    ["qubits", String(qubits)],
    ["terms", terms === null ? `not counted above ${MOST_QUBITS_COUNTED} qubits; see --active` : String(terms)],
    ["seconds", seconds.toFixed(3)],
  ]);
  return `${summary}\n\n${formatTable(energyRows(energies))}`;
}

async function writeFiles(molecule: Molecule, { out, fcidump }: Flags): Promise<void> {
  if (fcidump !== undefined) await writeWhole(fcidump, toFcidump(molecule.integrals));
  if (out !== undefined) await writeWhole(out, `${OPERATOR_HEADER}\n${molecule.hamiltonian}\n`);
}

export function moleculeCommand(): Command {
  const command = addMoleculeFlags(new Command("molecule"))
    .description("find a molecule's energies, in hartree, and its qubit Hamiltonian")
    .option("--mapping <name>", "from fermions to qubits (default: jordan-wigner)")
    .option("--out <file>", "write the qubit Hamiltonian, as parseOperator reads it")
    .option("--fcidump <file>", "write the active space's integrals");
  return withAction<Flags>(command, {
    hasPlugin: true,
    async run(invocation) {
      const { flags } = invocation;
      const { source, options } = await readMolecule(invocation.args[0], flags);
      const plugins = { driver: invocation.choose(flags.driver ?? "builtin"), fermionToSpin: flags.mapping };
      const elapsed = stopwatch();
      const molecule = await invocation.watch("Solving", (control) =>
        createMolecule(source, { ...options, ...plugins, ...control }),
      );
      const { driver, energies, nElectrons: electrons } = molecule;
      const qubits = 2 * molecule.nOrbitals;
      const terms = qubits <= MOST_QUBITS_COUNTED ? molecule.hamiltonian.numTerms : null;
      const seconds = elapsed();
      // The result is printed first, so that a file that cannot be written does not lose it.
      invocation.print({ driver, energies, electrons, qubits, terms, seconds }, formatReport);
      await writeFiles(molecule, flags);
    },
  });
}
