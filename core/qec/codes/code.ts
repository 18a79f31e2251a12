import type { Choice, OptionsOf, PluginName } from "../../extension/choice.js";
import { KetworkError } from "../../extension/errors.js";
import { defineExtensionPoint } from "../../extension/extension-point.js";
import type { SparseBinaryMatrix } from "../../math/sparse-binary-matrix.js";
import type { Operator } from "../../operators/operator.js";
import { parseOperator } from "../../operators/parse.js";
import { type CodeDefinition, readDefinition } from "./code-definition.js";
import type { LogicalOperators } from "./logical-operators.js";
import { factorsOf, matrixOf, type PauliRow, typeOf } from "./pauli-rows.js";
import { checkSchedule, greedySchedule, type Schedule } from "./schedule.js";

/** A stabilizer code. A plugin makes one from its matrices or its stabilizers, and the rest is worked out. */
export class Code {
  /** Data qubits. */
  readonly numQubits: number;
  readonly numLogicalQubits: number;
  readonly distance?: number;
  /** Whether each stabilizer has only X or only Z. */
  readonly isCss: boolean;
  /**
   * A row for each stabilizer, those of `parityZ` first. Column `q` has the Z parts, and so stands for an X error on
   * qubit `q`; column `numQubits + q` has the X parts.
   */
  readonly parity: SparseBinaryMatrix;
  /** The logical Z operators and then the logical X operators, with the columns of `parity`. */
  readonly pauliObservables: SparseBinaryMatrix;
  readonly schedule: Schedule;
  readonly #stabilizers: readonly PauliRow[];
  readonly #logicals: LogicalOperators;

  constructor(definition: CodeDefinition) {
    const { numQubits, stabilizers, logicals, distance, schedule } = readDefinition(definition);
    const checks = stabilizers.map((row) => factorsOf(row, numQubits));
    if (schedule) checkSchedule(schedule, checks, numQubits);
    this.numQubits = numQubits;
    this.numLogicalQubits = logicals.z.length;
    this.distance = distance;
    this.isCss = stabilizers.every((row) => typeOf(row, numQubits) !== undefined);
    this.parity = matrixOf(stabilizers, 2 * numQubits);
    this.pauliObservables = matrixOf([...logicals.z, ...logicals.x], 2 * numQubits);
    this.schedule = schedule ?? greedySchedule(checks, numQubits);
    this.#stabilizers = stabilizers;
    this.#logicals = logicals;
  }

  /** The X stabilizers, which detect Z errors, with a column for each qubit. */
  get parityX(): SparseBinaryMatrix {
    return this.#half(this.#stabilizers, "X");
  }

  get parityZ(): SparseBinaryMatrix {
    return this.#half(this.#stabilizers, "Z");
  }

  get observablesX(): SparseBinaryMatrix {
    return this.#half(this.#logicals.x, "X");
  }

  get observablesZ(): SparseBinaryMatrix {
    return this.#half(this.#logicals.z, "Z");
  }

  /** The rows of `parity`, as operators. */
  get stabilizers(): Operator[] {
    return this.#stabilizers.map((row) => {
      const factors = factorsOf(row, this.numQubits).map(([qubit, letter]) => letter + qubit);
      return parseOperator(factors.join(" ") || "1");
    });
  }

  #half(rows: readonly PauliRow[], type: "X" | "Z"): SparseBinaryMatrix {
    const { numQubits } = this;
    if (!this.isCss) {
      const message = "This code is not CSS, so it has no X and Z halves. Use `parity` and `pauliObservables`.";
      throw new KetworkError("UNSUPPORTED", message);
    }
    const qubits = rows
      .filter((row) => typeOf(row, numQubits) === type)
      .map((row) => row.map((place) => place % numQubits));
    return matrixOf(qubits, numQubits);
  }
}

/** Each code's options, by its name. Plugins add to it by declaration merging. */
// biome-ignore lint/suspicious/noEmptyInterface: filled by declaration merging
export interface CodeOptions {}

export type CodeChoice = Choice<Code, CodeOptions>;

export const codes = defineExtensionPoint<Code, [], CodeOptions>({
  name: "codes",
  noun: "code",
  isInstance: (value) => value instanceof Code,
});

export function getCode<Name extends PluginName<CodeOptions>>(
  name: Name,
  options?: OptionsOf<CodeOptions, Name>,
): Code {
  return codes.get(name, options);
}
