import { z } from "zod";
import { backends, hasNoise, needsFeedback, type Workload } from "../../../core/circuits/index.js";
import { definePlugin, type Logger } from "../../../core/extension/index.js";
import { bytesPerComplex, precisionOption } from "../../../core/math/index.js";
import { gainsFromGpu } from "../../../native/statevector/select-engine.js";
import { AutoBackend, type Favourites } from "./auto-backend.js";

/**
 * The built-in simulators, the most preferred first. A third party's backend may be remote, so it must be asked for.
 */
const PREFERRED = ["statevector", "stabilizer", "density-matrix"];

const options = z.looseObject({
  candidates: z.array(z.string()).min(1).optional().describe("The backends to try, in order."),
  precision: precisionOption.optional().describe("Passed on to the chosen backend, as all others are."),
});

export type AutoOptions = z.input<typeof options>;

declare module "../../../core/circuits/backend.js" {
  interface BackendOptions {
    auto: AutoOptions;
  }
}

/** A density matrix costs as much as 2^n trajectories. Up to this size it does so in little memory. */
const MAX_FAVOURED_DENSITY_QUBITS = 10;

function gainsFromDensityMatrix({ circuit, isPartial, shots = 0 }: Workload): boolean {
  const { numQubits, operations } = circuit;
  if (isPartial || numQubits > MAX_FAVOURED_DENSITY_QUBITS || shots < 4 * 2 ** numQubits) return false;
  return hasNoise(operations) && !needsFeedback(operations);
}

/** A small job never loads the driver. Any option but `precision` is meant for one of the other simulators. */
function favourites({ precision, ...others }: AutoOptions, logger: Logger): Favourites {
  return (workload) => {
    if (Object.keys(others).length > 0) return [];
    if (gainsFromDensityMatrix(workload)) return ["density-matrix"];
    const bytes = bytesPerComplex(precision ?? "double") * 2 ** workload.circuit.numQubits;
    return gainsFromGpu({ bytes, logger }) ? ["cuda"] : [];
  };
}

export default definePlugin({
  name: "ketwork/auto",
  apiVersion: 1,
  provides: [
    backends.provide("auto", {
      summary: "Picks the first available simulator that can run the program.",
      options,
      create: ({ candidates, ...passedOn }, { runtime, logger }) =>
        candidates
          ? new AutoBackend(backends.in(runtime), candidates, passedOn)
          : new AutoBackend(backends.in(runtime), PREFERRED, passedOn, favourites(passedOn, logger)),
    }),
  ],
});
