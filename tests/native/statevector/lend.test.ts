import { describe, expect, test } from "vitest";
import { encodeGates } from "../../../native/statevector/encode.js";
import { cpuEngine } from "../../../native/statevector/engine.js";
import { cudaEngine } from "../../../native/statevector/select-engine.js";
import { useCudaEmulator } from "../../support/cuda-emulator.js";
import { failure } from "../../support/failure.js";
import { gate } from "../../support/reference-backend.js";

const emulator = useCudaEmulator();
const { markSquareRoots } = emulator.loadExample();

describe.each([
  ["the CPU", cpuEngine, 0],
  ["GPU 0", cudaEngine, 0],
  ["GPU 1", cudaEngine, 1],
])("a loan from %s", (_, openEngine, device) => {
  test.each([false, true])("is the state itself (single: %s)", (isSingle) => {
    const engine = openEngine();
    const state = engine.createState(10, isSingle, device);
    engine.apply(state, encodeGates(Array.from({ length: 10 }, (_, qubit) => gate("h", [qubit]))));
    engine.lend(state, (loan) => markSquareRoots(loan, 4, 1007));
    const parts = engine.read(state, 0, 1024);
    // 1007 is 19 x 53, so 4 has four roots.
    const negated = [...Array(1024).keys()].filter((index) => parts[2 * index] < 0);
    expect(negated).toEqual([2, 55, 952, 1005, 1009]);
    engine.disposeState(state);
  });

  test("locks the state, and lapses even if the borrower throws", () => {
    const engine = openEngine();
    const state = engine.createState(3, false, device);
    let kept: unknown;
    const misuse = (loan) => {
      kept = loan;
      engine.read(state, 0, 1);
    };
    expect(() => engine.lend(state, misuse)).toThrow(failure("BUSY"));
    for (const value of [kept, state, {}, undefined])
      expect(() => markSquareRoots(value, 0, 2)).toThrow(/inside state.borrow/);
    expect(engine.lend(state, () => 7)).toBe(7);
    engine.disposeState(state);
  });
});
