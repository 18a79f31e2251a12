export type { PauliWords } from "./pauli-words.js";
