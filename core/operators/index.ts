export type { Operator, PauliTerm } from "./operator.js";
export { op, parseOperator } from "./parse.js";
export type { PauliWords } from "./pauli-words.js";
export { spin } from "./spin.js";
