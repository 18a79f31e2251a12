import { Circuit, type GateOperation, type UnitaryOperation } from "../../../core/circuits/index.js";

const TOLERANCE = 1e-9;
const POWERS_OF_I = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];

/** The images of X and Z on each qubit, as words like "-ZX", or undefined for a gate that is not Clifford. */
export type Images = readonly string[] | undefined;

/** P|column> is i^turns |row>. */
function actOn(word: string, column: number): { row: number; turns: number } {
  let [row, turns] = [column, 0];
  for (const [qubit, letter] of [...word].entries()) {
    if (letter === "X" || letter === "Y") row ^= 1 << qubit;
    if (letter === "Y") turns += 1;
    if ((letter === "Y" || letter === "Z") && (column >> qubit) & 1) turns += 2;
  }
  return { row, turns };
}

/** Whether U G = ±P U, entry by entry. */
function mapsTo(unitary: ArrayLike<number>, generator: string, image: string): boolean {
  const size = 2 ** generator.length;
  const entry = (row: number, column: number, turns: number): number[] => {
    const [re, im] = [unitary[2 * (row * size + column)], unitary[2 * (row * size + column) + 1]];
    const [cos, sin] = POWERS_OF_I[turns % 4];
    return [re * cos - im * sin, re * sin + im * cos];
  };
  for (let index = 0; index < size * size; index++) {
    const [row, column] = [Math.floor(index / size), index % size];
    const [before, after] = [actOn(generator, column), actOn(image.replace("-", ""), row)];
    const left = entry(after.row, before.row, before.turns);
    const right = entry(row, column, after.turns + (image[0] === "-" ? 2 : 0));
    if (Math.hypot(left[0] - right[0], left[1] - right[1]) > TOLERANCE) return false;
  }
  return true;
}

function computeImages(operation: GateOperation | UnitaryOperation, numQubits: number): Images {
  const controls = operation.controls.map(({ value }, qubit) => ({ qubit, value }));
  const targets = operation.targets.map((_, place) => controls.length + place);
  const unitary = new Circuit({ numQubits, operations: [{ ...operation, controls, targets }] }).unitary().data;
  const letters = [..."IXYZ"];
  const words = numQubits === 1 ? letters : letters.flatMap((first) => letters.map((second) => first + second));
  const candidates = words.flatMap((word) => [word, `-${word}`]);
  const generators = numQubits === 1 ? ["X", "Z"] : ["XI", "ZI", "IX", "IZ"];
  const images = generators.map((generator) => candidates.find((image) => mapsTo(unitary, generator, image)));
  return images.every((image) => image !== undefined) ? images : undefined;
}

const MOST_REMEMBERED = 4096;
const remembered = new Map<string, Images>();

/** For a gate on one or two qubits, its controls first. It goes by the matrix, so `rx(π/2)` and `cp(π)` count too. */
export function imagesOf(operation: GateOperation | UnitaryOperation): Images {
  const { controls, targets } = operation;
  const numQubits = controls.length + targets.length;
  if (numQubits > 2) return undefined;
  const shape = operation.kind === "gate" ? `${operation.name} ${operation.angles}` : String(operation.matrix);
  const key = `${controls[0]?.value} ${controls[1]?.value} ${shape}`;
  if (!remembered.has(key)) {
    if (remembered.size === MOST_REMEMBERED) remembered.clear();
    remembered.set(key, computeImages(operation, numQubits));
  }
  return remembered.get(key);
}
