export type GateName =
  | "gphase"
  | "id"
  | "x"
  | "y"
  | "z"
  | "h"
  | "s"
  | "sdg"
  | "t"
  | "tdg"
  | "sx"
  | "sxdg"
  | "rx"
  | "ry"
  | "rz"
  | "p"
  | "u"
  | "swap"
  | "rxx"
  | "ryy"
  | "rzz";

type Angles = readonly number[];
type Entry = number | readonly [re: number, im: number];

export interface GateDefinition {
  readonly numTargets: number;
  readonly numAngles: number;
  /** Row-major with real and imaginary parts interleaved; the first target is the most significant. */
  matrix(angles: Angles): readonly number[];
  /** The exact inverse, global phase included, so that it stays right under a control. */
  inverse(angles: Angles): { readonly name: GateName; readonly angles: Angles };
}

const { cos, sin, PI, SQRT1_2 } = Math;
const I: Entry = [0, 1];
const MINUS_I: Entry = [0, -1];

function polar(modulus: number, angle: number): Entry {
  return [modulus * cos(angle), modulus * sin(angle)];
}

function rows(...matrix: Entry[][]): number[] {
  const parts: number[] = [];
  // Every gate of every call comes through here, and indices are twice as fast as iterators.
  for (let row = 0; row < matrix.length; row++) {
    for (let column = 0; column < matrix.length; column++) {
      const entry = matrix[row][column];
      if (typeof entry === "number") parts.push(entry, 0);
      else parts.push(entry[0], entry[1]);
    }
  }
  return parts;
}

function fixed(inverse: GateName, ...matrix: Entry[][]): GateDefinition {
  const parts = rows(...matrix);
  return {
    numTargets: Math.log2(matrix.length),
    numAngles: 0,
    matrix: () => parts,
    inverse: () => ({ name: inverse, angles: [] }),
  };
}

function rotation(name: GateName, numTargets: number, matrix: (angle: number) => number[]): GateDefinition {
  return {
    numTargets,
    numAngles: 1,
    matrix: (angles) => matrix(angles[0]),
    inverse: (angles) => ({ name, angles: [-angles[0]] }),
  };
}

/** exp(-iθ/2 P⊗P) for P = X or Y; they differ in the sign that links |00> and |11>. */
function pairFlip(angle: number, cornerSign: number): number[] {
  const stay = cos(angle / 2);
  const inner: Entry = [0, -sin(angle / 2)];
  const corner: Entry = [0, -cornerSign * sin(angle / 2)];
  return rows([stay, 0, 0, corner], [0, stay, inner, 0], [0, inner, stay, 0], [corner, 0, 0, stay]);
}

function pairPhase(angle: number): number[] {
  const even = polar(1, -angle / 2);
  const odd = polar(1, angle / 2);
  return rows([even, 0, 0, 0], [0, odd, 0, 0], [0, 0, odd, 0], [0, 0, 0, even]);
}

const ROOT_PLUS: Entry = [0.5, 0.5];
const ROOT_MINUS: Entry = [0.5, -0.5];

/** The one definition of each gate. Controlled gates are these with controls: `cx` is `x` with one. */
export const gates: Readonly<Record<GateName, GateDefinition>> = {
  gphase: rotation("gphase", 0, (angle) => rows([polar(1, angle)])),
  id: fixed("id", [1, 0], [0, 1]),
  x: fixed("x", [0, 1], [1, 0]),
  y: fixed("y", [0, MINUS_I], [I, 0]),
  z: fixed("z", [1, 0], [0, -1]),
  h: fixed("h", [SQRT1_2, SQRT1_2], [SQRT1_2, -SQRT1_2]),
  s: fixed("sdg", [1, 0], [0, I]),
  sdg: fixed("s", [1, 0], [0, MINUS_I]),
  t: fixed("tdg", [1, 0], [0, polar(1, PI / 4)]),
  tdg: fixed("t", [1, 0], [0, polar(1, -PI / 4)]),
  sx: fixed("sxdg", [ROOT_PLUS, ROOT_MINUS], [ROOT_MINUS, ROOT_PLUS]),
  sxdg: fixed("sx", [ROOT_MINUS, ROOT_PLUS], [ROOT_PLUS, ROOT_MINUS]),
  rx: rotation("rx", 1, (angle) => {
    const flip: Entry = [0, -sin(angle / 2)];
    return rows([cos(angle / 2), flip], [flip, cos(angle / 2)]);
  }),
  ry: rotation("ry", 1, (angle) => rows([cos(angle / 2), -sin(angle / 2)], [sin(angle / 2), cos(angle / 2)])),
  rz: rotation("rz", 1, (angle) => rows([polar(1, -angle / 2), 0], [0, polar(1, angle / 2)])),
  p: rotation("p", 1, (angle) => rows([1, 0], [0, polar(1, angle)])),
  u: {
    numTargets: 1,
    numAngles: 3,
    matrix: ([theta, phi, lambda]) => {
      const stay = cos(theta / 2);
      const flip = sin(theta / 2);
      return rows([stay, polar(-flip, lambda)], [polar(flip, phi), polar(stay, phi + lambda)]);
    },
    inverse: ([theta, phi, lambda]) => ({ name: "u", angles: [-theta, -lambda, -phi] }),
  },
  swap: fixed("swap", [1, 0, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 1]),
  rxx: rotation("rxx", 2, (angle) => pairFlip(angle, 1)),
  ryy: rotation("ryy", 2, (angle) => pairFlip(angle, -1)),
  rzz: rotation("rzz", 2, pairPhase),
};

/** For a square matrix, row-major and interleaved. */
export function isDiagonalMatrix(matrix: ArrayLike<number>): boolean {
  const side = Math.sqrt(matrix.length / 2);
  for (let part = 0; part < matrix.length; part++) {
    if (matrix[part] !== 0 && (part >> 1) % (side + 1) !== 0) return false;
  }
  return true;
}
