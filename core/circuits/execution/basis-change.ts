import type { GateName } from "../gates.js";
import type { GateOperation, MeasureOperation } from "../operations.js";

type Measured = Pick<MeasureOperation, "basis" | "qubit">;

const INTO_Z = { x: ["h"], y: ["sdg", "h"], z: [] } as const;
const OUT_OF_Z = { x: ["h"], y: ["h", "s"], z: [] } as const;

export function plainGate(name: GateName, qubit: number): GateOperation {
  return { kind: "gate", name, angles: [], targets: [qubit], controls: [] };
}

/** The gates that take the +1 eigenstate of the basis to |0>. */
export function intoZBasis({ basis, qubit }: Measured): GateOperation[] {
  return INTO_Z[basis].map((name) => plainGate(name, qubit));
}

export function outOfZBasis({ basis, qubit }: Measured): GateOperation[] {
  return OUT_OF_Z[basis].map((name) => plainGate(name, qubit));
}
