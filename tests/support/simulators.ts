import { backends } from "ketwork";
import { ReferenceBackend } from "./reference-backend.js";

/** Every registered simulator that can run here, and the reference, for `describe.each`. */
export const simulators = [
  ["reference", new ReferenceBackend()],
  ...backends
    .getRegistered()
    .filter((name) => backends.isAvailable(name) && backends.get(name).createState)
    .map((name) => [name, name]),
];
