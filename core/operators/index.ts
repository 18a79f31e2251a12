export { defineOperator, type OperatorDefinition, scalar } from "./custom.js";
export type { ParameterValues, ScalarFunction, ScalarGradient } from "./factors.js";
export { OPERATOR_HEADER } from "./file-header.js";
export { boson, fermion } from "./modes.js";
export type { Operand, Operator, PauliTerm } from "./operator.js";
export { op, parseOperator } from "./parse.js";
export { PAULI_LETTERS, type PauliWords } from "./pauli-words.js";
export type { MatrixLike } from "./read-matrix.js";
export { spin } from "./spin.js";
