import { StateVector } from "ketwork/statevector";
import { describe, expect, test } from "vitest";
import { findRoots } from "../../../examples/cuda-kernel/search.js";
import { useCudaEmulator } from "../../support/cuda-emulator.js";
import { failure } from "../../support/failure.js";

const addon = useCudaEmulator().loadExample();

describe.each(["cpu", "cuda"])("borrowing a state on %s", (device) => {
  test.each(["double", "single"])("the example finds its roots in %s precision", (precision) => {
    // 1007 is 19 x 53, so 4 has four roots, and 1009 is 2 again.
    expect(findRoots(addon, { device, precision })).toEqual({ device, roots: [2, 55, 952, 1005, 1009] });
  });

  test("the engine sees what is written where it knew of only zeros", () => {
    const state = new StateVector(14, { device });
    state.borrow((loan) => addon.setLast(loan));
    expect([...state.probabilities([13])]).toEqual([1, 4]);
    state.applyMatrix([0, 1, 1, 0], [13]);
    expect([...state.probabilities([0, 13])]).toEqual([0, 4, 1, 0]);
  });

  test("the state is locked meanwhile, and the loan lapses even if the borrower throws", () => {
    const state = new StateVector(3, { device });
    let kept: unknown;
    const misuse = (loan) => {
      kept = loan;
      state.amplitudes();
    };
    expect(() => state.borrow(misuse)).toThrow(failure("BUSY"));
    for (const value of [kept, state, {}, undefined]) {
      expect(() => addon.markSquareRoots(value, 0, 2)).toThrow(/inside state.borrow/);
    }
    expect(state.borrow(() => 7)).toBe(7);
    expect(() => state.borrow(7)).toThrow(failure("INVALID_ARGUMENT", /needs a function/));
  });

  test("a state that is disposed of meanwhile lasts until the loan ends", () => {
    const state = new StateVector(14, { device });
    state.borrow((loan) => {
      state.dispose();
      addon.setLast(loan);
    });
    expect(() => state.amplitudes()).toThrow(failure("DISPOSED"));
  });
});
