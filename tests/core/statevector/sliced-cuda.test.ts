import { StateVector } from "ketwork/statevector";
import { beforeEach, describe, expect, test } from "vitest";
import { useCudaEmulator } from "../../support/cuda-emulator.js";
import { failure } from "../../support/failure.js";
import { stateVectorSuite } from "./suite.js";

const emulator = useCudaEmulator();
beforeEach(() => emulator.configure({ deviceCount: 4 }));

const bytes = (count) => count / 2 ** 20;

describe("on four GPUs, of which pairs are joined directly", () => {
  const slicing = { deviceIds: [2, 0, 3, 1], p2pDeviceBits: 1, dataTransferBufferBits: 7 };
  stateVectorSuite({ device: "cuda", widths: [2, 6], runs: 2, slicing });
});

describe("on two GPUs, and mostly in host memory", () => {
  const slicing = { deviceIds: [0, 1], maxGpuMemoryMb: bytes(256), dataTransferBufferBits: 7 };
  stateVectorSuite({ device: "cuda", widths: [7], runs: 2, slicing });
});

test("a state in several pieces gives and takes its slice, and cannot be lent", () => {
  using state = new StateVector(6, { deviceIds: [0, 1], maxGpuMemoryMb: bytes(128) });
  const ramp = Float64Array.from({ length: 128 }, (_, n) => n);
  state.setRankSlice(ramp).swapIndexBits([[0, 5]]);
  state.applyMatrix([0, 1, 1, 0], [4]).applyMatrix([0, 1, 1, 0], [4]);
  expect(state.rankSlice()).toEqual(
    StateVector.from(ramp, { device: "cpu" })
      .swapIndexBits([[0, 5]])
      .amplitudes(),
  );
  expect(() => state.borrow(() => {})).toThrow(failure("UNSUPPORTED", /several pieces/));
});
