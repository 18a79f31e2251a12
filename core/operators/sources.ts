import { complex } from "../math/complex.js";
import { SparseMatrix } from "../math/sparse-matrix.js";
import type { MatrixSource } from "./factors.js";

type Build = (size: number) => SparseMatrix;

const lowering: Build = (size) => SparseMatrix.band(size, 1, (level) => Math.sqrt(level + 1));
const raising: Build = (size) => lowering(size).transpose();
const counting: Build = (size) => SparseMatrix.band(size, 0, (level) => level);
const parity: Build = (size) => SparseMatrix.band(size, 0, (level) => (level % 2 === 0 ? 1 : -1));

/** w a† + w* a. */
function quadrature(re: number, im: number): Build {
  return (size) =>
    new SparseMatrix(size).accumulate(raising(size), complex(re, im)).accumulate(lowering(size), complex(re, -im));
}

const byName = new Map<string, MatrixSource>();

function define(name: string, build: Build, adjoint = name, fermion?: MatrixSource["fermion"]): MatrixSource {
  const source: MatrixSource = {
    name,
    dimensions: [name.startsWith("boson") ? 0 : 2],
    fermion,
    matrix: ([size]) => build(size),
    adjoint: () => byName.get(adjoint) as MatrixSource,
  };
  byName.set(name, source);
  return source;
}

/** Indexed by letter code, less one. */
export const pauliSources = [define("X", quadrature(1, 0)), define("Z", parity), define("Y", quadrature(0, 1))];

export const bosonSources = {
  annihilate: define("boson.annihilate", lowering, "boson.create"),
  create: define("boson.create", raising, "boson.annihilate"),
  number: define("boson.number", counting),
  parity: define("boson.parity", parity),
  position: define("boson.position", quadrature(0.5, 0)),
  momentum: define("boson.momentum", quadrature(0, 0.5)),
};

export const fermionSources = {
  annihilate: define("fermion.annihilate", lowering, "fermion.create", "odd"),
  create: define("fermion.create", raising, "fermion.annihilate", "odd"),
  number: define("fermion.number", counting, "fermion.number", "even"),
};

/** The built-in matrix that text calls `name`. */
export function builtInSource(name: string): MatrixSource | undefined {
  return byName.get(name);
}
