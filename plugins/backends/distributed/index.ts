import { z } from "zod";
import { backends, type ComplexData } from "../../../core/circuits/index.js";
import { COMMUNICATOR, resolveComm } from "../../../core/comm/index.js";
import { type DeviceChoice, definePlugin, deviceOption } from "../../../core/extension/index.js";
import { type Precision, precisionOption } from "../../../core/math/index.js";
import { type SlicingOptions, slicingOptions, toAmplitudes } from "../../../core/statevector/index.js";
import { addonAvailability } from "../../../native/addon.js";
import { placeSlices } from "../../../native/statevector/sliced/placement.js";
import { DistributedBackend } from "./distributed-backend.js";

export interface DistributedOptions extends SlicingOptions {
  /** "double" by default. */
  readonly precision?: Precision;
  /** With "auto", the default, a GPU if there is one. */
  readonly device?: DeviceChoice;
  /** Whether the results of `sample` list every shot in `memory`. */
  readonly memory?: boolean;
  /** This rank's part of the state from which the program starts, in place of |0...0>. */
  readonly initialSlice?: ComplexData;
}

const options = z.object({
  precision: precisionOption.default("double").describe("Single takes half the memory and traffic."),
  device: deviceOption,
  memory: z.boolean().default(false).describe("Whether results list every shot."),
  initialSlice: z.custom<ComplexData>().optional().describe("This rank's amplitudes at the start."),
  ...slicingOptions,
});

declare module "../../../core/circuits/backend.js" {
  interface BackendOptions {
    distributed: DistributedOptions;
  }
}

export default definePlugin({
  name: "ketwork/distributed",
  apiVersion: 1,
  provides: [
    backends.provide("distributed", {
      summary: "Holds the amplitudes in slices: over MPI ranks, over GPUs, and between a GPU and host memory.",
      aliases: ["cusvaer"],
      options,
      devices: ["cpu", "cuda"],
      available: addonAvailability,
      create({ precision, device, memory, initialSlice, ...slicing }, context) {
        const { runtime, logger } = context;
        const comm = slicing.comm === undefined ? context.resolve(COMMUNICATOR) : resolveComm(slicing.comm, runtime);
        return new DistributedBackend(comm, {
          placement: placeSlices(slicing, comm, { device, isLarge: true, logger }),
          isSingle: precision === "single",
          memory,
          initialSlice: initialSlice === undefined ? undefined : toAmplitudes("initialSlice", initialSlice, precision),
        });
      },
    }),
  ],
});
