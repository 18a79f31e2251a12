import { emulatedAddonPath, useCudaEmulator } from "../../../support/cuda-emulator.js";
import { describeOnRanks } from "../../../support/ranks.js";
import { circuitsEnvironment } from "./circuits.js";

useCudaEmulator();

const withOptions = (options) => ({ OPTIONS: JSON.stringify({ device: "cuda", ...options }) });

describeOnRanks(
  new URL("./circuits.ranks.js", import.meta.url),
  [
    { launcher: "openmpi", ranks: 2, env: withOptions({}) },
    { launcher: "mpich", ranks: 2, env: withOptions({ deviceIds: [0, 1], maxGpuMemoryMb: 2 / 1024 }) },
  ],
  { env: { ...circuitsEnvironment(10), KETWORK_CUDA_ADDON: emulatedAddonPath, ONLY: "slice" } },
);
