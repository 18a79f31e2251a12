import { range } from "../../core/math/index.js";
import type { Code } from "../../core/qec/index.js";
import { codeOfLayout } from "./css-layout.js";

export function repetitionCode(distance: number): Code {
  const z = range(distance - 1).map((qubit) => [qubit, qubit + 1]);
  const logicals = { x: [range(distance)], z: [[0]] };
  return codeOfLayout({ numQubits: distance, distance, x: [], z, isScheduled: true, logicals });
}

export function steaneCode(): Code {
  const faces = [
    [0, 1, 2, 3],
    [1, 2, 4, 5],
    [2, 3, 5, 6],
  ];
  const side = [[4, 5, 6]];
  return codeOfLayout({
    numQubits: 7,
    distance: 3,
    x: faces,
    z: faces,
    isScheduled: false,
    logicals: { x: side, z: side },
  });
}
