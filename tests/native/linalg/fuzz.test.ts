import { test } from "vitest";
import { nativeLinearAlgebra } from "../../../native/linalg/routines.js";
import { fuzzBindings } from "../../support/fuzz/bindings.js";

function matrix(type, rows, columns) {
  const Floats = "sc".includes(type) ? Float32Array : Float64Array;
  const data = Floats.from({ length: rows * columns * ("cz".includes(type) ? 2 : 1) }, (_, index) =>
    Math.sin(index ** 2),
  );
  return { data, rows, columns, transposed: false, conjugated: false };
}

const shapes = {
  multiply: [
    [3, 4],
    [4, 2],
  ],
  qr: [[4, 3]],
  svd: [[3, 5]],
  hermitianEigen: [[4, 4]],
  generalEigen: [[4, 4]],
};

const scenarios = Object.entries(shapes).flatMap(([operation, sides]) =>
  [..."sdcz"].map((type) => () => {
    const operands = sides.map(([rows, columns]) => matrix(type, rows, columns));
    nativeLinearAlgebra().compute("builtin", operation, type, ...operands);
    nativeLinearAlgebra().libraryInUse("builtin");
  }),
);

test("the linear algebra bindings give a result or a KetworkError", () =>
  fuzzBindings("linalg", scenarios, { rounds: 1500 }));
