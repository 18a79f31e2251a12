import { Cone, type Reach } from "../../circuits/light-cone.js";
import type { Gate } from "./gates.js";

export interface LightCone {
  readonly gates: readonly Gate[];
  /** Those that the gates touch or that are measured. */
  readonly wires: readonly number[];
}

/** The gates that do not cancel against their own adjoints. */
export function lightCone(gates: readonly Gate[], measured: Iterable<readonly [number, Reach]>): LightCone {
  const cone = new Cone();
  for (const [wire, reach] of measured) cone.reach(wire, reach);
  const kept: Gate[] = [];
  for (let index = gates.length - 1; index >= 0; index--) {
    const gate = gates[index];
    if (gate.kind !== "projection" && gate.factors.every((factor) => cone.commutesWith(factor))) continue;
    kept.push(gate);
    for (const factor of gate.factors) cone.widen(factor);
  }
  return { gates: kept.reverse(), wires: cone.wires };
}
