import { KetworkError } from "../../extension/errors.js";
import type { Factor } from "./pauli-rows.js";

/** The order of one round's two-qubit gates, as layers. Each gate joins a stabilizer's ancilla to a data qubit. */
export type Schedule = readonly (readonly (readonly [stabilizer: number, qubit: number])[])[];

type Checks = readonly (readonly Factor[])[];

interface Visit {
  readonly stabilizer: number;
  readonly letter: string;
  readonly layer: number;
}

/** Puts each gate in the first free layer after the gates of earlier stabilizers that it does not commute with. */
export function greedySchedule(checks: Checks, numQubits: number): Schedule {
  const layers: [number, number][][] = [];
  const visits = Array.from({ length: numQubits }, (): Visit[] => []);
  for (const [stabilizer, factors] of checks.entries()) {
    const ownLayers = new Set<number>();
    for (const [qubit, letter] of factors) {
      const earlier = visits[qubit];
      let layer = earlier.reduce(
        (first, visit) => (visit.letter === letter ? first : Math.max(first, visit.layer + 1)),
        0,
      );
      while (ownLayers.has(layer) || earlier.some((visit) => visit.layer === layer)) layer++;
      ownLayers.add(layer);
      earlier.push({ stabilizer, letter, layer });
      layers[layer] ??= [];
      layers[layer].push([stabilizer, qubit]);
    }
  }
  return layers;
}

function refuse(problem: string): never {
  throw new KetworkError("INVALID_ARGUMENT", `The code's schedule is wrong: ${problem}.`);
}

/**
 * Two stabilizers are measured rightly if one comes first on an even number of the qubits where their letters differ.
 */
export function checkSchedule(schedule: Schedule, checks: Checks, numQubits: number): void {
  const unvisited = checks.map((factors) => new Map(factors));
  const visits = Array.from({ length: numQubits }, (): Visit[] => []);
  const lastLayers = new Map<number, number>();
  const oddPairs = new Set<string>();
  for (const [layer, gates] of schedule.entries()) {
    for (const [stabilizer, qubit] of gates) {
      const letter = unvisited[stabilizer]?.get(qubit);
      if (!letter) refuse(`stabilizer ${stabilizer} does not act on qubit ${qubit}, or meets it twice`);
      if (lastLayers.get(stabilizer) === layer || visits[qubit].at(-1)?.layer === layer) {
        refuse(`layer ${layer} uses stabilizer ${stabilizer} or qubit ${qubit} twice`);
      }
      for (const visit of visits[qubit]) {
        if (visit.letter === letter || visit.stabilizer > stabilizer) continue;
        const pair = `${visit.stabilizer} and ${stabilizer}`;
        if (!oddPairs.delete(pair)) oddPairs.add(pair);
      }
      unvisited[stabilizer].delete(qubit);
      lastLayers.set(stabilizer, layer);
      visits[qubit].push({ stabilizer, letter, layer });
    }
  }
  for (const [stabilizer, left] of unvisited.entries()) {
    for (const qubit of left.keys()) refuse(`stabilizer ${stabilizer} never meets qubit ${qubit}`);
  }
  for (const pair of oddPairs) refuse(`stabilizers ${pair} overtake each other, which makes their results random`);
}
