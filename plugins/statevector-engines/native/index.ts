import { z } from "zod";
import { resolveComm } from "../../../core/comm/index.js";
import { definePlugin, deviceOption } from "../../../core/extension/index.js";
import { bytesPerComplex } from "../../../core/math/index.js";
import { slicingOptions, stateVectorEngines } from "../../../core/statevector/index.js";
import { addonAvailability } from "../../../native/addon.js";
import { SMALLEST_GPU_STATE, selectEngine } from "../../../native/statevector/select-engine.js";
import { placeSlices } from "../../../native/statevector/sliced/placement.js";
import { NativeBatch } from "./native-batch.js";
import { SlicedBatch } from "./sliced-batch.js";

export default definePlugin({
  name: "ketwork/statevector-engine",
  apiVersion: 1,
  provides: [
    stateVectorEngines.provide("native", {
      summary: "Holds the amplitudes of ketwork/statevector.",
      options: z.object({ device: deviceOption, ...slicingOptions }),
      devices: ["cpu", "cuda"],
      available: addonAvailability,
      create(shape, { device, ...slicing }, { logger, runtime }) {
        const bytes = bytesPerComplex(shape.precision) * 2 ** shape.numQubits;
        if (Object.values(slicing).every((option) => option === undefined)) {
          return new NativeBatch(selectEngine({ device, bytes, count: shape.size, logger }), shape);
        }
        const comm = resolveComm(slicing.comm, runtime);
        const isLarge = bytes / comm.size >= SMALLEST_GPU_STATE;
        return new SlicedBatch(placeSlices(slicing, comm, { device, isLarge, logger }), shape, comm);
      },
    }),
  ],
});
