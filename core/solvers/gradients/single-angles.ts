import { type Circuit, checkedCircuit } from "../../circuits/circuit.js";
import type { GateOperation, Operation } from "../../circuits/operations.js";
import type { AngleSite } from "./angles.js";

/** u(θ, φ, λ) is p(λ), then ry(θ), then p(φ): the step that has each of its angles. */
const STEP_OF_ANGLE = [1, 2, 0];

const isU = (operation: Operation): operation is GateOperation => operation.kind === "gate" && operation.name === "u";

function stepsOf(gate: GateOperation): GateOperation[] {
  const [theta, phi, lambda] = gate.angles;
  return [
    { ...gate, name: "p", angles: [lambda] },
    { ...gate, name: "ry", angles: [theta] },
    { ...gate, name: "p", angles: [phi] },
  ];
}

/** An equal circuit in which no operation has two angles, and the operation that has each of `sites` there. */
export function withSingleAngles(
  circuit: Circuit,
  sites: readonly AngleSite[],
): { circuit: Circuit; owners: number[] } {
  if (!circuit.operations.some(isU)) return { circuit, owners: sites.map(({ operation }) => operation) };
  const operations: Operation[] = [];
  const starts = circuit.operations.map((operation) => {
    const start = operations.length;
    operations.push(...(isU(operation) ? stepsOf(operation) : [operation]));
    return start;
  });
  const owners = sites.map(
    ({ operation, place }) => starts[operation] + (isU(circuit.operations[operation]) ? STEP_OF_ANGLE[place] : 0),
  );
  return { circuit: checkedCircuit({ ...circuit, operations }), owners };
}
