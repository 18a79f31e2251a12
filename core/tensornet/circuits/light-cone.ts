import type { Gate } from "./gates.js";

/** How what is being measured acts on a wire: as something that commutes with Z, or in any way. */
export type Reach = "diagonal" | "any";

export interface LightCone {
  readonly gates: readonly Gate[];
  /** Those that the gates touch or that are measured. */
  readonly wires: readonly number[];
}

function commutes({ factors, kind }: Gate, reaches: ReadonlyMap<number, Reach>): boolean {
  if (kind === "projection") return false;
  return factors.every(
    ({ diagonal, changed }) =>
      diagonal.every((wire) => reaches.get(wire) !== "any") && changed.every((wire) => !reaches.has(wire)),
  );
}

/**
 * The gates that do not cancel against their own adjoints. The measurement is carried back through the circuit, and a
 * gate drops out if it commutes with it: where they share no wire, or are both diagonal on each that they share. So a
 * layer of ZZ rotations widens the cone by one neighbour, whatever their order.
 */
export function lightCone(gates: readonly Gate[], measured: Iterable<readonly [number, Reach]>): LightCone {
  const reaches = new Map(measured);
  const kept: Gate[] = [];
  for (let index = gates.length - 1; index >= 0; index--) {
    const gate = gates[index];
    if (commutes(gate, reaches)) continue;
    kept.push(gate);
    for (const { diagonal, changed } of gate.factors) {
      for (const wire of diagonal) if (!reaches.has(wire)) reaches.set(wire, "diagonal");
      for (const wire of changed) reaches.set(wire, "any");
    }
  }
  return { gates: kept.reverse(), wires: [...reaches.keys()] };
}
