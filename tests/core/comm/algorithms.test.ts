import { emulatedAddonPath, useCudaEmulator } from "../../support/cuda-emulator.js";
import { describeOnRanks } from "../../support/ranks.js";

useCudaEmulator();

describeOnRanks(new URL("./algorithms.ranks.js", import.meta.url), [
  { launcher: "openmpi", ranks: 2, env: { KETWORK_CUDA_ADDON: emulatedAddonPath } },
  { launcher: "mpich", ranks: 4 },
  { launcher: "threads", ranks: 3 },
]);
