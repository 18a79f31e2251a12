import { channels, getState, kernel } from "ketwork";
import { describe, expect, test } from "vitest";
import { failure } from "../../../support/failure.js";
import { largestGap } from "../../../support/reference-density.js";

const [theta, phi] = [1.1, 0.7];
const [x, y, z] = [Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta)];
const disturbed = kernel((k, channel) => {
  const q = k.qubit();
  k.u(theta, phi, 0, q);
  k.noise(channel, q);
});
const decay = Math.exp(-0.5);

describe("channels", () => {
  test.each([
    ["bitFlip", 0.1, [x, 0.8 * y, 0.8 * z]],
    ["phaseFlip", 0.1, [0.8 * x, 0.8 * y, z]],
    ["depolarizing", 0.15, [0.8 * x, 0.8 * y, 0.8 * z]],
    ["depolarizing", 1, [-x / 3, -y / 3, -z / 3]],
    ["pauli", { X: 0.1, Y: 0.2 }, [0.6 * x, 0.8 * y, 0.4 * z]],
    ["amplitudeDamping", 0.36, [0.8 * x, 0.8 * y, 0.36 + 0.64 * z]],
    ["amplitudeDamping", 1, [0, 0, 1]],
    ["phaseDamping", 0.36, [0.8 * x, 0.8 * y, z]],
    ["thermalRelaxation", { t1: 2, t2: 1, time: 1 }, [x / Math.E, y / Math.E, 1 - decay * (1 - z)]],
    ["thermalRelaxation", { t1: Infinity, t2: 2, time: 1 }, [decay * x, decay * y, z]],
    [
      "thermalRelaxation",
      { t1: 1, t2: 2, time: 1, excitedPopulation: 0.25 },
      [decay * x, decay * y, 0.5 + (z - 0.5) / Math.E],
    ],
  ])("%s(%j) moves the Bloch vector as it should", (name, argument, [bx, by, bz]) => {
    const state = getState(disturbed(channels[name](argument)));
    const expected = [1 + bz, 0, bx, -by, bx, by, 1 - bz, 0].map((part) => part / 2);
    expect(state.backend).toBe("density-matrix");
    expect(largestGap(state.densityMatrix().data, expected)).toBeLessThan(1e-14);
  });

  test("say whether they are mixtures of unitaries, and of Paulis", () => {
    expect(channels.pauli({ XZ: 0.25, YI: 0 }).paulis).toEqual([
      { probability: 0.75, word: "II" },
      { probability: 0.25, word: "XZ" },
    ]);
    expect(channels.phaseDamping(0.36).paulis).toEqual([
      { probability: expect.closeTo(0.9, 14), word: "I" },
      { probability: expect.closeTo(0.1, 14), word: "Z" },
    ]);
    const sometimesS = channels.kraus([
      [0.8, 0, 0, 0.8],
      [0.6, 0, 0, { re: 0, im: 0.6 }],
    ]);
    expect(sometimesS.paulis).toBeUndefined();
    expect(sometimesS.mixture.map(({ probability }) => probability)).toEqual([
      expect.closeTo(0.64),
      expect.closeTo(0.36),
    ]);
    expect(channels.amplitudeDamping(1e-9).mixture).toBeUndefined();
  });

  test.each([
    ["bitFlip", 1.5, /from 0 to 1/],
    ["depolarizing2", Number.NaN, /from 0 to 1/],
    ["amplitudeDamping", "0.1", /from 0 to 1/],
    ["readout", -0.1, /from 0 to 1/],
    ["pauli", { X: 0.6, Z: 0.6 }, /at most 1/],
    ["pauli", { X: 0.1, ZZ: 0.1 }, /one length/],
    ["pauli", { II: 0.1 }, /not the identity/],
    ["pauli", undefined, /words/],
    ["thermalRelaxation", { t1: 1, t2: 2.1, time: 1 }, /twice t1/],
    ["kraus", [], /one or more/],
    ["kraus", [[1, 0, 0]], /square/],
    ["kraus", [[1, 0, 0, 0.9]], /complete/],
    ["kraus", [Float64Array.of(1, 0, 0, 0, 0, 0, Number.NaN, 0)], /complete/],
  ])("%s refuses %j", (name, argument, message) => {
    expect(() => channels[name](argument)).toThrow(failure("INVALID_ARGUMENT", message));
  });
});
