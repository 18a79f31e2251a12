import { demFromCircuit, demFromCircuitAsync, memoryCircuit, parseDem } from "ketwork/qec";
import { describe, expect, it } from "vitest";
import { failure } from "../../../support/failure.js";
import {
  ECHO_END,
  ECHO_START,
  expectSymptoms,
  randomEchoCircuit,
  randomEchoRound,
  stim,
  symptomsOf,
} from "../../../support/stabilizer.js";

const dem = (text, options = {}) => demFromCircuit(stim(text), options);
/** An X on qubit 0 flips D0, and a Z flips D1. */
const onBellPair = (noise) => `H 0; CX 0 1; ${noise}; MZZ 0 1; DETECTOR rec[-1]; MXX 0 1; DETECTOR rec[-1]`;

describe("demFromCircuit", () => {
  it("turns depolarizing noise into independent errors, however weak", () => {
    expectSymptoms(dem(onBellPair("DEPOLARIZE1(0.15) 0")), { D0: 0.052786, D1: 0.052786, "D0 D1": 0.052786 }, 6);
    expectSymptoms(dem(onBellPair("DEPOLARIZE1(3e-18) 0")), { D0: 1e-18, D1: 1e-18, "D0 D1": 1e-18 }, 28);
    expectSymptoms(dem(onBellPair("DEPOLARIZE1(0.75) 0")), { D0: 0.5, D1: 0.5, "D0 D1": 0.5 });
    expectSymptoms(dem("DEPOLARIZE2(0.15) 0 1; M 0; DETECTOR rec[-1]"), { D0: 0.08 });
  });

  it("needs no approximation for a channel that is made of independent errors", () => {
    expectSymptoms(dem(onBellPair("PAULI_CHANNEL_1(0.08, 0.02, 0.18) 0")), { D0: 0.1, D1: 0.2 });
    expectSymptoms(dem(onBellPair("PAULI_CHANNEL_1(0.72, 0.18, 0.02) 0")), { D0: 0.9, D1: 0.2 });
  });

  it.each([
    ["PAULI_CHANNEL_1(0.1, 0, 0.2) 0", { D0: 0.1, D1: 0.2 }],
    ["E(0.2) X0; ELSE_CORRELATED_ERROR(0.25) Z0", { D0: 0.2, D1: 0.2 }],
    ["HERALDED_ERASE(0.4) 0", { D0: 0.1, D1: 0.1, "D0 D1": 0.1 }],
    // IX and XI look alike, so they add up.
    ["PAULI_CHANNEL_2(0.1, 0, 0, 0.2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0) 0 1", { D0: 0.3 }],
  ])("approximates %s only when asked", (noise, expected) => {
    expect(() => dem(onBellPair(noise))).toThrow(failure("UNSUPPORTED", /Line \d: .*approximateDisjoint/));
    expectSymptoms(dem(onBellPair(noise), { approximateDisjoint: true }), expected);
  });

  it("merges equal errors, keeps those that differ in an observable, and cancels a record named twice", () => {
    const model = dem(`X_ERROR(0.1) 0 0 1 2; M 0 1 2; DETECTOR rec[-3] rec[-2] rec[-1] rec[-1]
      OBSERVABLE_INCLUDE(0) rec[-2]; OBSERVABLE_INCLUDE(2) rec[-1]; DETECTOR`);
    expectSymptoms(model, { D0: 0.18, "D0 L0": 0.1, L2: 0.1 });
    expect(model).toMatchObject({ numDetectors: 2, numObservables: 3, numErrors: 3 });
  });

  it("follows a wrong result through feedback", () => {
    const model = dem("H 0; CX 0 1; M(0.1) 0; CX rec[-1] 1; M(0.2) 1; DETECTOR rec[-1]");
    expectSymptoms(model, { D0: 0.26 });
  });

  it("keeps tags and coordinates", () => {
    const model = dem("X_ERROR[a\\C](0.5) 0; X_ERROR(0.25) 0; M 0; SHIFT_COORDS(1, 2); DETECTOR[b](3, 4) rec[-1]");
    expect(String(model)).toContain("error[a\\C](0.5) D0\n");
    expect(String(model)).toContain("error(0.25) D0\n");
    expect(String(model)).toContain("detector[b](3, 4) D0\n");
    expect(model.detectorCoordinates().get(0)).toEqual([4, 6]);
  });

  it.each([
    [
      "R 0 1; H 1; M 0 1; DETECTOR rec[-2]; DETECTOR rec[-1]",
      /Line 1: Detector D1 is not deterministic.*reset of qubit 1/,
    ],
    ["MX 3; OBSERVABLE_INCLUDE(2) rec[-1]", /Observable L2 .*qubit 3 starts/],
    ["M 0; MX 0; M 0; DETECTOR rec[-1] rec[-3]", /Line 2: Detector D0 .*measurement/],
  ])("names what is random in %s", (text, message) => {
    expect(() => dem(text)).toThrow(failure("INVALID_ARGUMENT", message));
  });

  it.each([0, 1, 2, 3, 4, 5])("gives a folded loop the errors of the unrolled one, seed %i", (seed) => {
    const rounds = 7 + seed;
    const folded = demFromCircuit(randomEchoCircuit(seed, rounds));
    const unrolled = dem([ECHO_START, ...Array(rounds).fill(randomEchoRound(seed)), ECHO_END].join(";"));
    expect(String(folded)).toContain("repeat");
    expectSymptoms(parseDem(String(folded)), symptomsOf(unrolled));
  });

  it("folds nested loops, and loops whose period is over 1", () => {
    const inner = "X_ERROR(0.1) 0; SWAP 0 1 1 2; MR(0.01) 3; DETECTOR rec[-1]";
    const end = "M 0 1; OBSERVABLE_INCLUDE(0) rec[-1]; OBSERVABLE_INCLUDE(1) rec[-2]";
    const folded = dem(`REPEAT 20 {; REPEAT 17 {; ${inner}; }; }; ${end}`);
    expect(String(folded)).toMatch(/\n {4}repeat/);
    expectSymptoms(folded, symptomsOf(dem([...Array(340).fill(inner), end].join(";"))));
  });

  it("analyses a billion rounds at once, and refuses them if they never settle", () => {
    const model = demFromCircuit(memoryCircuit({ name: "surface", distance: 3 }, { rounds: 1e9, noise: 0.001 }));
    expect(model.numDetectors).toBe(8e9);
    expect(() => dem("REPEAT 1000000000000 {; M 0; DETECTOR rec[-1]; }")).toThrow(failure("LIMIT_EXCEEDED"));
  });

  it("decomposes into graph-like parts that add up to the same errors", () => {
    const circuit = memoryCircuit({ name: "surface", distance: 5 }, { rounds: 6, noise: 0.002 });
    const model = demFromCircuit(circuit, { decompose: true });
    expectSymptoms(model, symptomsOf(demFromCircuit(circuit)));
    const parts = String(model)
      .match(/error.*/g)
      .flatMap((line) => line.split("^"));
    expect(Math.max(...parts.map((part) => part.split("D").length - 1))).toBe(2);
  });

  it("takes parts from other errors, and says when there are none", () => {
    const end = "M 0 1 2; DETECTOR rec[-3]; DETECTOR rec[-2]; DETECTOR rec[-1]; OBSERVABLE_INCLUDE(0) rec[-1]";
    const model = dem(`E(0.1) X0 X1 X2; E(0.2) X0 X2; X_ERROR(0.3) 1; ${end}`, { decompose: true });
    expect(String(model)).toContain("error(0.1) D0 D2 L0 ^ D1\n");
    const lone = () => dem(`E(0.1) X0 X1 X2; ${end}`, { decompose: true });
    expect(lone).toThrow(failure("UNSUPPORTED", /Line 1: .*D0, D1, D2, L0/));
  });

  it("has an Async form that can be aborted", async () => {
    const circuit = randomEchoCircuit(1, 3);
    expect(String(await demFromCircuitAsync(circuit))).toBe(String(demFromCircuit(circuit)));
    const endless = stim("REPEAT 10000000 {; M 0; DETECTOR rec[-1]; }");
    await expect(demFromCircuitAsync(endless, { signal: AbortSignal.timeout(5) })).rejects.toEqual(failure("ABORTED"));
  });

  it("refuses what is not a circuit", () => {
    expect(() => demFromCircuit("H 0")).toThrow(failure("INVALID_ARGUMENT", /parseStim/));
  });
});
