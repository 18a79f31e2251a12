import { z } from "zod";
import {
  type AtomsInBasis,
  ChemistryDriver,
  type ChemistryProblem,
  type ChemistrySolution,
} from "../../../core/chemistry/index.js";
import { type JobControl, KetworkError, showValue } from "../../../core/extension/index.js";
import { runScript } from "./python.js";

/** PySCF would take other text for a path, or for a basis set written out, parts of which it evaluates. */
const BASIS_NAME = /^[\w+*(), -]+$/;

const matrices = z.array(
  z.base64().transform((text) => new Float64Array(Uint8Array.from(Buffer.from(text, "base64")).buffer)),
);
const optionalEnergy = z.number().optional();

const replySchema = z.union([
  z.object({ code: z.enum(["INVALID_OPTION", "NOT_CONVERGED", "UNKNOWN_NAME"]), message: z.string() }),
  z.object({
    energies: z.object({
      nuclearRepulsion: z.number(),
      hf: z.number(),
      mp2: optionalEnergy,
      ccsd: optionalEnergy,
      casci: optionalEnergy,
      casscf: optionalEnergy,
    }),
    nOrbitals: z.int(),
    coreEnergy: z.number(),
    oneBody: matrices,
    twoBody: matrices,
  }),
]);

/** Ketwork's own basis sets go as numbers, so that both drivers solve the same problem. */
function describeBasis({ atoms, basis }: AtomsInBasis): string | object {
  if (typeof basis !== "string") return Object.fromEntries(atoms.map(({ symbol }) => [symbol, basis.shellsOf(symbol)]));
  if (BASIS_NAME.test(basis)) return basis;
  throw new KetworkError(
    "INVALID_OPTION",
    `${showValue(basis)} is no name of a basis set. Read a file with parseBasis.`,
  );
}

function readReply(output: Buffer): z.output<typeof replySchema> {
  try {
    // Whatever the user's Python prints as it starts comes before the last line.
    return replySchema.parse(JSON.parse(output.toString().trim().split("\n").at(-1) ?? ""));
  } catch (cause) {
    throw new KetworkError("PLUGIN_FAILED", "PySCF's Python gave no readable answer. Check KETWORK_PYTHON.", { cause });
  }
}

export class PyscfDriver extends ChemistryDriver {
  async solve({ system, ...settings }: ChemistryProblem, { signal }: JobControl): Promise<ChemistrySolution> {
    if (!("atoms" in system)) {
      throw new KetworkError("UNSUPPORTED", 'The driver "pyscf" takes atoms. For integrals, use the driver "builtin".');
    }
    const request = { ...settings, atoms: system.atoms, basis: describeBasis(system) };
    const reply = readReply(await runScript(JSON.stringify(request), signal));
    if ("code" in reply) throw new KetworkError(reply.code, reply.message);
    const { energies, ...integrals } = reply;
    const nElectrons = settings.nElectrons - 2 * settings.frozenOrbitals;
    return { energies, integrals: { ...integrals, nElectrons, spin: settings.spin } };
  }
}
