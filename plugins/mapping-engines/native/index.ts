import { type MappingEngine, mappingEngines } from "../../../core/chemistry/index.js";
import { definePlugin } from "../../../core/extension/index.js";
import { addonAvailability } from "../../../native/addon.js";
import { nativeChemistry } from "../../../native/chemistry/solver.js";

const asDoubles = (data: Float64Array | Float32Array): Float64Array =>
  data instanceof Float64Array ? data : new Float64Array(data);

const engine: MappingEngine = {
  map({ coreEnergy = 0, hpq, hpqrs }, majoranas, tolerance) {
    const [oneBody, twoBody] = [asDoubles(hpq.data), hpqrs && asDoubles(hpqrs.data)];
    return nativeChemistry().mapToQubits(hpq.shape[0], majoranas, tolerance, coreEnergy, oneBody, twoBody);
  },
};

export default definePlugin({
  name: "ketwork/mapping-engine",
  apiVersion: 1,
  provides: [
    mappingEngines.provide("native", {
      summary: "Takes integrals to Pauli words by way of Majorana operators.",
      available: addonAvailability,
      create: () => engine,
    }),
  ],
});
