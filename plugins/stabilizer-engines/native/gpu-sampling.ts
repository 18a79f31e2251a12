import { lowerStim, parseStim } from "../../../core/qec/index.js";
import { CudaDomain } from "../../../native/cuda.js";
import { NativeShotSource, type SamplingFunctions } from "../../../native/stabilizer/index.js";

const SHOTS = 1024;
/** Its results are a fair coin, the coin's opposite, and a certain flip. */
const CIRCUIT = "H 0 \n CX 0 1 \n X_ERROR(1) 1 \n M 0 1 \n M(1) 2";

function checkSampling(cuda: SamplingFunctions): true | string {
  const source = new NativeShotSource(cuda, cuda.createCircuitSampler(lowerStim(parseStim(CIRCUIT)), true), 1);
  const rows = new Uint8Array(SHOTS);
  try {
    source.draw(0, 0, SHOTS);
    source.take("measurements", rows);
  } finally {
    source.dispose();
  }
  const [heads, tails] = [0b101, 0b110].map((expected) => rows.filter((row) => row === expected).length);
  if (heads + tails < SHOTS) return "it gave results that are impossible.";
  return Math.abs(heads - tails) < SHOTS / 4 || `a fair coin came up ${heads} times in ${SHOTS}.`;
}

export const gpuSampling = new CudaDomain<SamplingFunctions>("stabilizer", checkSampling);
