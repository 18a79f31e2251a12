import { range, SparseBinaryMatrix } from "../../core/math/index.js";
import { Code } from "../../core/qec/index.js";

/**
 * The qubits of a check. In a scheduled code, entry `n` is the one met in layer `n`, or undefined for an idle layer.
 */
export type CheckQubits = readonly (number | undefined)[];

export interface CssLayout {
  readonly numQubits: number;
  readonly distance?: number;
  readonly x: readonly CheckQubits[];
  readonly z: readonly CheckQubits[];
  readonly isScheduled: boolean;
  readonly logicals?: { readonly x: readonly CheckQubits[]; readonly z: readonly CheckQubits[] };
}

export function codeOfLayout({ numQubits, distance, x, z, isScheduled, logicals }: CssLayout): Code {
  const matrixOf = (checks: readonly CheckQubits[]): SparseBinaryMatrix => {
    const rows = checks.map((qubits) => qubits.filter((qubit) => qubit !== undefined));
    return SparseBinaryMatrix.fromColumns(numQubits, rows).transpose();
  };
  const checks = [...z, ...x];
  const gatesIn = (layer: number) =>
    checks.flatMap(({ [layer]: qubit }, check) => (qubit === undefined ? [] : [[check, qubit] as const]));
  return new Code({
    parityX: matrixOf(x),
    parityZ: matrixOf(z),
    observablesX: logicals && matrixOf(logicals.x),
    observablesZ: logicals && matrixOf(logicals.z),
    distance,
    schedule: isScheduled ? range(checks[0].length).map(gatesIn) : undefined,
  });
}
