import { definePlugin } from "../../../core/extension/index.js";
import { mpsEngines } from "../../../core/tensornet/index.js";
import { addonAvailability } from "../../../native/addon.js";
import { NativeChain } from "../../../native/mps/native-chain.js";

export default definePlugin({
  name: "ketwork/mps-engine",
  apiVersion: 1,
  provides: [
    mpsEngines.provide("native", {
      summary: "Holds the tensors of a MatrixProductState.",
      available: addonAvailability,
      create: () => ({ basisState: NativeChain.basisState, fromSites: NativeChain.fromSites }),
    }),
  ],
});
