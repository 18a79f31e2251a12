import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { beforeEach } from "vitest";
import { cudaAvailability } from "../../native/cuda.js";

export const emulatedAddonPath = fileURLToPath(
  new URL("../../build/tests/ketwork_cuda_emulated.node", import.meta.url),
);

/**
 * Call at the top of a test file: the CUDA loader then opens the emulated addon, which is reset before each test.
 *
 * Returns its controls: `configure({ deviceCount, deviceMemory, threadOrder, concurrentBlocks,
 * allocationsBeforeFailure })`, `reset()`, and `usage()`, which gives `{ allocatedBytes, launches, contexts }`.
 */
export function useCudaEmulator() {
  process.env.KETWORK_CUDA_ADDON = emulatedAddonPath;
  const availability = cudaAvailability();
  if (availability !== true) throw new Error(`Run \`npm run build:emulator\`. ${availability}`);
  const { emulator } = createRequire(import.meta.url)(emulatedAddonPath);
  beforeEach(() => emulator.reset());
  return emulator;
}
