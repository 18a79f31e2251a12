import { KetworkError } from "../../../extension/errors.js";
import { addComplex, complex, conjugate, multiplyComplex } from "../../../math/complex.js";
import {
  adjoint,
  diagonal,
  distance,
  identity,
  type Matrix,
  mixRows,
  modulus,
  phase,
  polar,
  product,
  squareMatrix,
} from "./matrix.js";

const TOLERANCE = 1e-12;
const MAX_SWEEPS = 30;
/** Arbitrary angles that are no simple fraction of π. */
const TILTS = [0.4137, 1.2719, 2.0923, 2.8361];

/** The same angle in (-π, π]. One that misses -π only by rounding counts as π. */
export function principalAngle(angle: number): number {
  return angle - 2 * Math.PI * Math.ceil((angle - Math.PI - TOLERANCE) / (2 * Math.PI));
}

/** Returns a unitary W for which W H W† is diagonal, by Jacobi rotations. It overwrites H. */
function diagonalizeHermitian(hermitian: Matrix): Matrix {
  const basis = identity(hermitian.length);
  for (let sweep = 0, hasTurned = true; sweep < MAX_SWEEPS && hasTurned; sweep++) {
    hasTurned = false;
    for (let p = 0; p < basis.length; p++) {
      for (let q = p + 1; q < basis.length; q++) {
        if (modulus(hermitian[p][q]) < Number.EPSILON) continue;
        mixRows(basis, [p, q], rotateAway(hermitian, p, q));
        hasTurned = true;
      }
    }
  }
  return basis;
}

/** Zeroes entry (p, q) by G H G†, and returns the 2 x 2 block of G. */
function rotateAway(hermitian: Matrix, p: number, q: number): Matrix {
  const coupling = hermitian[p][q];
  const angle = Math.atan((2 * modulus(coupling)) / (hermitian[p][p].re - hermitian[q][q].re)) / 2;
  const rotation = [
    [complex(Math.cos(angle)), polar(Math.sin(angle), phase(coupling))],
    [polar(-Math.sin(angle), -phase(coupling)), complex(Math.cos(angle))],
  ];
  mixRows(hermitian, [p, q], rotation);
  const pairs = hermitian.map((row) => [row[p], row[q]]);
  for (const [row, pair] of product(pairs, adjoint(rotation)).entries()) [hermitian[row][p], hermitian[row][q]] = pair;
  return rotation;
}

/**
 * The principal power of a unitary. The Hermitian part of e^(-i tilt) U has U's eigenvectors, unless two eigenvalues
 * lie mirrored about the tilt; then another tilt is tried.
 */
export function unitaryPower(unitary: Matrix, exponent: number): Matrix {
  for (const tilt of TILTS) {
    const tilted = (row: number, column: number) => multiplyComplex(polar(0.5, -tilt), unitary[row][column]);
    const hermitian = squareMatrix(unitary.length, (row, column) =>
      addComplex(tilted(row, column), conjugate(tilted(column, row))),
    );
    const basis = diagonalizeHermitian(hermitian);
    const reduced = product(product(basis, unitary), adjoint(basis));
    const eigenvalues = reduced.map((row, index) => row[index]);
    if (distance(reduced, diagonal(eigenvalues)) > TOLERANCE) continue;
    const powers = eigenvalues.map((eigenvalue) => polar(1, exponent * principalAngle(phase(eigenvalue))));
    return product(product(adjoint(basis), diagonal(powers)), basis);
  }
  throw new KetworkError("UNSUPPORTED", "This gate's fractional power cannot be found to full precision.");
}
