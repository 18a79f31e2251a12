import { z } from "zod";
import { KetworkError } from "../../extension/errors.js";
import { checkOptions } from "../../extension/options.js";
import { type BinaryMatrixLike, SparseBinaryMatrix } from "../../math/sparse-binary-matrix.js";
import { checkLogicalOperators, findLogicalOperators, type LogicalOperators } from "./logical-operators.js";
import { anticommuting, type PauliRow, parsePauliRow, rowsOf } from "./pauli-rows.js";
import type { Schedule } from "./schedule.js";

interface CodeDetails {
  /** If it is known. */
  readonly distance?: number;
  /** Found by a greedy rule unless given. Stabilizers are numbered as the rows of `parity`. */
  readonly schedule?: Schedule;
}

interface CssDefinition extends CodeDetails {
  /** A row for each X stabilizer, and a column for each qubit. */
  readonly parityX: BinaryMatrixLike;
  readonly parityZ: BinaryMatrixLike;
  /** Computed unless both are given. Row `i` of each acts on logical qubit `i`. */
  readonly observablesX?: BinaryMatrixLike;
  readonly observablesZ?: BinaryMatrixLike;
}

interface StabilizerDefinition extends CodeDetails {
  /** Words like "XZZXI", qubit 0 first. */
  readonly stabilizers: readonly string[];
}

export type CodeDefinition = CssDefinition | StabilizerDefinition;

/** For the schema of a code that is made from a user's matrix. */
export const matrixOption = z.custom<BinaryMatrixLike>(
  (value) => typeof value === "object" && value !== null,
  "expected a binary matrix",
);

const details = {
  distance: z.int().min(1).optional(),
  schedule: z.array(z.array(z.tuple([z.int(), z.int()]))).optional(),
};
const stabilizerSchema = z.object({ stabilizers: z.array(z.string()).min(1), ...details });
const cssSchema = z.object({
  parityX: matrixOption,
  parityZ: matrixOption,
  observablesX: matrixOption.optional(),
  observablesZ: matrixOption.optional(),
  ...details,
});

interface Generators extends CodeDetails {
  readonly numQubits: number;
  readonly stabilizers: readonly PauliRow[];
  readonly logicals?: LogicalOperators;
}

function readCss(definition: CodeDefinition): Generators {
  const checked = checkOptions(cssSchema, definition, "a CSS code");
  const { parityX, parityZ, observablesX, observablesZ } = checked;
  const numQubits = Math.max(...[parityX, parityZ].map((matrix) => SparseBinaryMatrix.from(matrix).columns));
  const read = (given: BinaryMatrixLike, name: string): PauliRow[] => {
    const matrix = SparseBinaryMatrix.from(given);
    if (matrix.rows === 0 || matrix.columns === numQubits) return rowsOf(matrix, name.endsWith("X") ? numQubits : 0);
    const message = `${name} has ${matrix.columns} columns, but the code has ${numQubits} qubits.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  };
  if (!observablesX !== !observablesZ) {
    throw new KetworkError("INVALID_ARGUMENT", "Give both observablesX and observablesZ, or neither.");
  }
  const logicals = observablesX &&
    observablesZ && { x: read(observablesX, "observablesX"), z: read(observablesZ, "observablesZ") };
  return { ...checked, numQubits, stabilizers: [...read(parityZ, "parityZ"), ...read(parityX, "parityX")], logicals };
}

function readWords(definition: CodeDefinition): Generators {
  const checked = checkOptions(stabilizerSchema, definition, "a stabilizer code");
  const numQubits = checked.stabilizers[0].length;
  return { ...checked, numQubits, stabilizers: checked.stabilizers.map((word) => parsePauliRow(word, numQubits)) };
}

/** Checks a definition, and finds the logical operators that it does not give. */
export function readDefinition(definition: CodeDefinition): Generators & { readonly logicals: LogicalOperators } {
  const isWords = "stabilizers" in Object(definition);
  const generators = isWords ? readWords(definition) : readCss(definition);
  const { numQubits, stabilizers, logicals } = generators;
  if (numQubits === 0) throw new KetworkError("INVALID_ARGUMENT", "A code needs at least one qubit.");
  for (const [first, [second]] of anticommuting(stabilizers, stabilizers, numQubits).entries()) {
    if (second === undefined) continue;
    const numZ = stabilizers.findIndex((row) => row[0] >= numQubits);
    const message = isWords
      ? `Stabilizers ${first} and ${second} anticommute; all must commute.`
      : `Row ${first} of parityZ and row ${second - numZ} of parityX share an odd number of qubits; it must be even.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  if (logicals) checkLogicalOperators(logicals, stabilizers, numQubits);
  return { ...generators, logicals: logicals ?? findLogicalOperators(stabilizers, numQubits) };
}
