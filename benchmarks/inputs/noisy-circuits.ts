import { qasmProgram } from "./circuits.js";
import { range, seededUniform } from "./random.js";

/** Random ry and rz on every qubit, and then cx on every other pair of neighbours. */
function ladderLayer(numQubits: number, layer: number, uniform: () => number): string[] {
  const angle = (): string => (2 * uniform() - 1).toFixed(6);
  const controls = range(numQubits - 1).filter((qubit) => qubit % 2 === layer % 2);
  return [
    ...range(numQubits).map((qubit) => `ry(${angle()}) q[${qubit}]; rz(${angle()}) q[${qubit}];`),
    ...controls.map((qubit) => `cx q[${qubit}],q[${qubit + 1}];`),
  ];
}

export function ladderCircuit(numQubits: number, depth: number): string {
  const uniform = seededUniform(numQubits);
  return qasmProgram(
    numQubits,
    range(depth).flatMap((layer) => ladderLayer(numQubits, layer, uniform)),
  );
}

/** OpenQASM 3. Each round has two layers, and then measures a qubit and acts on the outcome. */
export function feedbackCircuit(numQubits: number, rounds: number): string {
  const uniform = seededUniform(rounds);
  const round = (): string[] => {
    const qubit = Math.floor(uniform() * numQubits);
    return [
      ...[0, 1].flatMap((layer) => ladderLayer(numQubits, layer, uniform)),
      `c[${qubit}] = measure q[${qubit}];`,
      `if (c[${qubit}]) { x q[${qubit}]; rx(0.7) q[${(qubit + 3) % numQubits}]; }`,
    ];
  };
  const header = `OPENQASM 3.0; include "stdgates.inc"; bit[${numQubits}] c; qubit[${numQubits}] q;`;
  return [header, ...range(rounds).flatMap(round), "c = measure q;", ""].join("\n");
}
