// These routines have no entry point, so this suite runs on the sources.
import "../../registry/catalog.js";
import { type LinearAlgebra, linearAlgebraEngines, Random, Tensor } from "../../core/math/index.js";
import { type Row, timed, within } from "../frame/row.js";

type Work = (engine: LinearAlgebra, matrix: Tensor<"real" | "complex">) => number;

function row(name: string, kind: "real" | "complex", size: number, work: Work): Row<object, number> {
  const measureOn = (routines: string) => () => {
    const engine = linearAlgebraEngines.get(routines);
    const matrix = Tensor[kind]([size, size]);
    const random = new Random(size);
    matrix.data.set(matrix.data.map(() => random.normal()));
    work(engine, matrix);
    return timed(() => work(engine, matrix));
  };
  return {
    name: `${name}, ${kind}, ${size} x ${size}`,
    prepare: () => ({}),
    measure: measureOn("builtin"),
    peers: [{ label: "system library", measure: measureOn("system") }],
    agree: within(1e-9),
  };
}

const product: Work = (engine, matrix) => engine.multiply(matrix, matrix).data[1];

export default [
  row("product", "real", 2048, product),
  row("product", "complex", 1024, product),
  row("SVD", "complex", 256, (engine, matrix) => engine.svd(matrix).values[0]),
  row("Hermitian eigenproblem", "real", 512, (engine, matrix) => engine.hermitianEigen(matrix).values[0]),
];
