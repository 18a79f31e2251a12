import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { serialize } from "node:v8";
import { afterAll } from "vitest";
import { families } from "../../../native/statevector/circuit-families.js";
import { randomCircuit } from "../../../support/random-circuits.js";
import { gate } from "../../../support/reference-backend.js";

/** Excitations of up to six qubits, which a slice may not have. */
function excitations(numQubits) {
  const spread = Array.from({ length: numQubits }, (_, qubit) => gate("u", [qubit], [1 + qubit, 0.3, 0.7]));
  const words = ["01", "1Z0", "0110", "101Z0", "110100"];
  const excitation = (word, n) => {
    const targets = Array.from(word, (_, place) => numQubits - 1 - ((place + n) % 6));
    return { kind: "excitation", word, targets, angle: 0.3 + n, controls: [] };
  };
  return { numQubits, operations: [...spread, ...words.map(excitation)] };
}

/**
 * Stores the circuits for circuits.ranks.js, and returns the variable that names the file. Their widths go from fewer
 * amplitudes than ranks up to `widest`; a state is spread early once its slices have 10 qubits.
 */
export function circuitsEnvironment(widest) {
  const folder = mkdtempSync(join(tmpdir(), "ketwork-ranks-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const partsOf = ({ numQubits, numBits, operations }) => ({ numQubits, numBits, operations });
  const unitary = [
    ...[1, 2, 3, 4].map((numQubits) => families.mixed(numQubits, numQubits)),
    ...[7, widest].flatMap((numQubits) => Object.values(families).map((family) => family(numQubits, numQubits))),
    ...[6, widest].map(excitations),
  ];
  const feedback = randomCircuit({ numQubits: 4, length: 12, seed: 2, feedback: 3, measure: true });
  const path = join(folder, "circuits");
  writeFileSync(path, serialize({ unitary: unitary.map(partsOf), feedback: partsOf(feedback) }));
  return { CIRCUITS: path };
}
