import { z } from "zod";
import { KetworkError, showValue } from "../extension/errors.js";
import { checkOptions, functionSchema } from "../extension/options.js";
import { SparseMatrix } from "../math/sparse-matrix.js";
import { callbackGave, callGuarded } from "./callbacks.js";
import { sizeOfSpace } from "./embed.js";
import {
  type MatrixSource,
  type ParameterValues,
  type ScalarFunction,
  type ScalarGradient,
  uniqueName,
} from "./factors.js";
import { placeSource } from "./modes.js";
import { type Operator, scalarOperator } from "./operator.js";
import { type MatrixLike, readShaped } from "./read-matrix.js";

type Callback<Value> = (dimensions: readonly number[], parameters: ParameterValues) => Value;

export interface OperatorDefinition {
  /** For messages and `toString`. */
  readonly name?: string;
  /** The dimension of each operand; 0 allows any. */
  readonly dimensions: readonly number[];
  /** Written as in a textbook: the first operand is the most significant. */
  readonly matrix: MatrixLike | Callback<MatrixLike>;
  /** The matrix's derivative for each parameter; one that is left out is zero. */
  readonly gradient?: Callback<Readonly<Record<string, MatrixLike>>>;
}

const definitionSchema = z.object({
  name: z.string().min(1).default("matrix"),
  dimensions: z.array(z.int().min(0)).min(1),
  matrix: z.custom<OperatorDefinition["matrix"]>((value) => value !== undefined, "expected a matrix or a function"),
  gradient: functionSchema<NonNullable<OperatorDefinition["gradient"]>>().optional(),
});

const ZERO = Symbol("a derivative that is left out");

function callMatrix(callback: Callback<unknown>, dimensions: readonly number[], values: ParameterValues): SparseMatrix {
  const size = sizeOfSpace(dimensions);
  const given = callGuarded((parameters) => callback(dimensions, parameters), values);
  if (given === ZERO) return new SparseMatrix(size);
  const data = readShaped(given, [size, size]);
  if (typeof data === "string") throw callbackGave(data, `a finite ${size} by ${size} matrix`, values);
  return SparseMatrix.fromDense(size, data);
}

function fixedMatrix(matrix: MatrixLike, dimensions: readonly number[]): SparseMatrix {
  if (dimensions.includes(0)) {
    const message = "A fixed matrix cannot fit modes of any dimension. State the dimensions, or give a function.";
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  const size = sizeOfSpace(dimensions);
  const data = readShaped(matrix, [size, size]);
  if (typeof data !== "string") return SparseMatrix.fromDense(size, data);
  const message = `Dimensions [${dimensions.join(", ")}] need a finite ${size} by ${size} matrix, but got ${data}.`;
  throw new KetworkError("INVALID_ARGUMENT", message);
}

/** Makes a new kind of operator, and returns the function that places it on modes. */
export function defineOperator(definition: OperatorDefinition): (...modes: number[]) => Operator {
  const { name, dimensions, matrix, gradient } = checkOptions(definitionSchema, definition, "defineOperator");
  const fixed = typeof matrix === "function" ? undefined : fixedMatrix(matrix, dimensions);
  const source: MatrixSource = {
    name: uniqueName(name),
    dimensions,
    matrix: (sizes, values) => fixed ?? callMatrix(matrix as Callback<MatrixLike>, sizes, values),
    derivative:
      gradient && ((sizes, values, key) => callMatrix((...given) => gradient(...given)[key] ?? ZERO, sizes, values)),
  };
  return (...modes) => {
    if (modes.length === dimensions.length && new Set(modes).size === modes.length) return placeSource(source, modes);
    const given = modes.map(showValue).join(", ");
    const message = `"${name}" acts on ${dimensions.length} different modes, but got [${given}].`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  };
}

const scalarOptions = z.object({ gradient: functionSchema<ScalarGradient>().optional() });

/** A coefficient that depends on the parameters. A bare function serves too, where no `gradient` is given. */
export function scalar(value: ScalarFunction, options?: { readonly gradient?: ScalarGradient }): Operator {
  if (typeof value !== "function") {
    throw new KetworkError("INVALID_ARGUMENT", `scalar takes a function, but got ${showValue(value)}.`);
  }
  return scalarOperator({ name: uniqueName("f"), value, ...checkOptions(scalarOptions, options, "scalar") });
}
