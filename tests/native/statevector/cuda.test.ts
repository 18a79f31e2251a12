import { describe, it } from "vitest";
import { useCudaEmulator } from "../../support/cuda-emulator.js";
import { checkCircuit } from "./agreement.js";
import { families } from "./circuit-families.js";

const emulator = useCudaEmulator();

describe("the CUDA engine under emulation, beside the naive reference", () => {
  // A state is padded to 5 qubits, and a second level of the sampler's tree starts at 9.
  it.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10])("agrees on random circuits of %i qubits", (numQubits) => {
    for (let seed = 0; seed < 2; seed++) checkCircuit(families.mixed(numQubits, 100 * numQubits + seed), seed, "cuda");
  });

  // A tile has 11 qubits in double precision and 12 in single, and fusion starts at 14.
  describe.each([
    ["forward", [7, 12, 13]],
    ["reverse", [11, 14]],
  ])("with threads in %s order", (threadOrder, widths) => {
    it.each(Object.keys(families))("agrees on %s circuits", (family) => {
      emulator.configure({ threadOrder });
      for (const numQubits of widths) checkCircuit(families[family](numQubits, numQubits), numQubits, "cuda");
    });
  });
});
