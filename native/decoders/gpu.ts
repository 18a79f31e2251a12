import { SparseBinaryMatrix } from "../../core/math/index.js";
import { CudaDomain } from "../cuda.js";
import { cpuDecoders, type DecoderFunctions } from "./loader.js";

/** Decodes every syndrome of the Hamming code. */
function decodeSample(functions: DecoderFunctions, isSumProduct: boolean): Float64Array {
  const columns = [[0], [1], [2], [0, 1], [1, 2], [0, 2], [0, 1, 2]];
  const checks = SparseBinaryMatrix.fromColumns(3, columns);
  const priors = Float64Array.from(columns, (_, column) => 0.01 + 0.013 * column);
  const settings = { isSumProduct, isSingle: false, scale: 0.75, iterations: 4, osdMethod: 0, osdOrder: 0 };
  const decoder = functions.createBp({ checks, observables: checks, priors }, settings);
  try {
    return functions.decode(decoder, 8, Uint8Array.of(0, 1, 2, 3, 4, 5, 6, 7)).posteriors ?? new Float64Array();
  } finally {
    functions.dispose(decoder);
  }
}

export const gpuDecoders = new CudaDomain<DecoderFunctions>("decoders", (cuda) => {
  const agrees = [true, false].every((isSumProduct) => {
    const actual = decodeSample(cuda, isSumProduct);
    return decodeSample(cpuDecoders(), isSumProduct).every((value, index) => Math.abs(value - actual[index]) < 1e-9);
  });
  return agrees || "its posteriors differ from the CPU's.";
});
