import { createRequire } from "node:module";
import { describe, it } from "vitest";
import { cudaInfo, freeGpuMemory } from "../../../native/cuda.js";
import { emulatedAddonPath, useCudaEmulator } from "../../support/cuda-emulator.js";
import { fuzzBindings } from "../../support/fuzz/bindings.js";
import { bpScenarios, staysSmall } from "../decoders/scenarios.js";
import { dynamicsScenarios } from "../dynamics/scenarios.js";
import { circuitSampling } from "../stabilizer/scenarios.js";
import { statevectorScenarios } from "../statevector/scenarios.js";

const emulator = useCudaEmulator();
const addon = createRequire(import.meta.url)(emulatedAddonPath);

describe("the CUDA bindings, emulated, give a result or a KetworkError:", () => {
  it.each([
    ["devices", [cudaInfo, freeGpuMemory], 20],
    ["statevector", statevectorScenarios(addon.statevector, "cuda"), 200],
    ["dynamics", dynamicsScenarios(addon.dynamics, "cuda"), 40],
    ["decoders", bpScenarios("cuda"), 60],
    ["stabilizer", [circuitSampling("cuda")], 60],
  ])("%s", async (group, scenarios, rounds) => {
    // The first use runs the GPU's self-check, which is too long to be replayed.
    await scenarios[0]();
    // Nothing that is large enough to take long under emulation will fit.
    emulator.configure({ deviceMemory: emulator.usage().allocatedBytes + 2 ** 24 });
    await fuzzBindings(group, scenarios, { rounds, staysSmall, exports: addon[group] });
  });
});
