import { backends, Circuit } from "ketwork";
import { ReferenceBackend } from "./reference-backend.js";

const circuit = new Circuit({
  numQubits: 1,
  operations: [{ kind: "gate", name: "t", angles: [], targets: [0], controls: [] }],
});
const isUniversal = (backend) => backend.refusal({ circuit, isPartial: false, needsState: true }) === undefined;

/** Every registered simulator of pure states and all gates that can run here, and the reference, for `describe.each`. */
export const simulators = [
  ["reference", new ReferenceBackend()],
  ...backends
    .getRegistered()
    .filter((name) => backends.isAvailable(name) && backends.get(name).createState && isUniversal(backends.get(name)))
    .filter((name) => backends.get(name).capabilities.noise !== "exact")
    .map((name) => [name, name]),
];
