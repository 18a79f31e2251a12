import { backends } from "ketwork";
import { backendConformance } from "ketwork/testing";
import { describe, test } from "vitest";
import { ReferenceBackend } from "../../support/reference-backend.js";

const claims = {
  stabilizer: { gates: "clifford", amplitudes: false },
  "density-matrix": { amplitudes: false },
};

const available = backends.getRegistered().filter((name) => backends.isAvailable(name));

describe.each([
  ...available.map((name) => [name, name, claims[name]]),
  [
    "statevector in single precision",
    { name: "statevector", precision: "single" },
    { ...claims.statevector, tolerance: 1e-5 },
  ],
  ["the reference", new ReferenceBackend(), {}],
])("%s", (_, backend, options) => {
  for (const { name, run } of backendConformance(backend, options)) test(name, run);
});
