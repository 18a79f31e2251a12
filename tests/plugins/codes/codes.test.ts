import { demFromMemoryCircuit, getCode } from "ketwork/qec";
import { describe, expect, it } from "vitest";
import { findDistance } from "../../../core/testing/code/distance.js";
import { failure } from "../../support/failure.js";

const HAMMING = [
  [1, 1, 1, 0, 1, 0, 0],
  [1, 1, 0, 1, 0, 1, 0],
  [1, 0, 1, 1, 0, 0, 1],
];

function circuitDistance(code, state) {
  const model = demFromMemoryCircuit(code, { rounds: 2, noise: 0.001, state, detectors: state === "0" ? "z" : "x" });
  return findDistance(model.toMatrices(), 6);
}

describe("the built-in codes", () => {
  it.each([
    ["repetition", { distance: 5 }, 5, 1],
    ["steane", {}, 7, 1],
    ["surface_code", { distance: 4 }, 16, 1],
    ["toric", { distance: 2 }, 8, 2],
    ["bivariate-bicycle", {}, 144, 12],
    ["bivariate-bicycle", { distance: 6 }, 72, 12],
    ["bivariate-bicycle", { numQubits: 90 }, 90, 8],
    ["bivariate-bicycle", { numQubits: 108 }, 108, 8],
    ["bivariate-bicycle", { numQubits: 288 }, 288, 12],
    ["bivariate-bicycle", { numQubits: 360 }, 360, 12],
    ["bivariate-bicycle", { numQubits: 756 }, 756, 16],
    ["bivariate-bicycle", { l: 3, m: 3, a: "1 + x", b: "x y + x*y^2" }, 18, 2],
    ["hypergraph-product", { first: HAMMING }, 58, 16],
    ["hypergraph-product", { first: HAMMING, second: [[1, 1]] }, 17, 4],
    ["css", { parityX: HAMMING, parityZ: HAMMING }, 7, 1],
  ])("%s %j has %i qubits and keeps %i", (name, options, numQubits, numLogicalQubits) => {
    expect(getCode(name, options)).toMatchObject({ numQubits, numLogicalQubits, isCss: true });
  });

  // Stim 1.16 finds the same distances.
  it.each([
    ["repetition", { distance: 5 }, [5, 1]],
    ["steane", {}, [2, 2]],
    ["surface", { distance: 2 }, [2, 2]],
    ["surface", { distance: 3 }, [3, 3]],
    ["surface", { distance: 4 }, [4, 4]],
    ["surface", { distance: 5 }, [5, 5]],
    ["toric", { distance: 2 }, [2, 2]],
    ["toric", { distance: 4 }, [4, 4]],
    ["hypergraph-product", { first: HAMMING }, [3, 3]],
  ])("%s %j has the circuit distances %j", (name, options, expected) => {
    expect(["0", "+"].map((state) => circuitDistance(getCode(name, options), state))).toEqual(expected);
  });

  it("measures a bivariate bicycle code in seven layers", () => {
    expect(getCode("bivariate-bicycle").schedule).toHaveLength(7);
  });

  it.each([
    ["surface", { distance: 1 }],
    ["surface", {}],
    ["bivariate-bicycle", { l: 6 }],
    ["bivariate-bicycle", { numQubits: 72, distance: 12 }],
    ["bivariate-bicycle", { l: 3, m: 3, a: "1 + z", b: "y" }],
    ["bivariate-bicycle", { l: 3, m: 3, a: "1 + x^3", b: "y" }],
  ])("refuses %s %j", (name, options) => {
    expect(() => getCode(name, options)).toThrow(failure("INVALID_OPTION"));
  });
});
