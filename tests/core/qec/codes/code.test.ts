import { channels, NoiseModel, Runtime } from "ketwork";
import { definePlugin } from "ketwork/plugin";
import {
  Code,
  codes,
  demFromMemoryCircuit,
  getCode,
  memoryCircuit,
  sampleMemoryCircuit,
  xDemFromMemoryCircuit,
  zDemFromMemoryCircuit,
} from "ketwork/qec";
import { describe, expect, it } from "vitest";
import { failure } from "../../../support/failure.js";
import { distinct, expectSamplesFollow, expectSymptoms, symptomsOf } from "../../../support/stabilizer.js";

const FIVE_QUBIT = ["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ"];
const ALL_FOUR = [[1, 1, 1, 1]];

describe("Code", () => {
  it("lays out its matrices with the Z parts first", () => {
    const code = new Code({
      parityX: ALL_FOUR,
      parityZ: [
        [1, 1, 0, 0],
        [0, 0, 1, 1],
      ],
    });
    expect(code.parity.toArray().map((row) => row.join(""))).toEqual(["11000000", "00110000", "00001111"]);
    expect(code.parityX.toArray()).toEqual(ALL_FOUR);
    expect(code.stabilizers.map((operator) => operator.pauliTerms()[0].factors)).toEqual([
      "Z0 Z1",
      "Z2 Z3",
      "X0 X1 X2 X3",
    ]);
    const [[z], [x]] = [code.observablesZ.toArray(), code.observablesX.toArray()];
    expect(code.pauliObservables.toArray()).toEqual([
      [...z, 0, 0, 0, 0],
      [0, 0, 0, 0, ...x],
    ]);
    expect([...code.observablesZ.multiply(x), ...code.parityZ.multiply(x), ...code.parityX.multiply(z)]).toEqual([
      1, 0, 0, 0,
    ]);
  });

  it("counts logical qubits rightly when stabilizers are redundant", () => {
    expect(new Code({ stabilizers: [...FIVE_QUBIT, "ZZXIX"] })).toMatchObject({ numLogicalQubits: 1, isCss: false });
  });

  it.each([
    [
      {
        parityX: [[1, 1, 0]],
        parityZ: [
          [1, 1, 0],
          [0, 1, 1],
        ],
      },
      /Row 1 of parityZ and row 0 of parityX/,
    ],
    [{ parityX: [[1, 1]], parityZ: ALL_FOUR }, /parityX has 2 columns/],
    [{ stabilizers: ["XI", "ZI"] }, /anticommute/],
    [{ stabilizers: ["XX", "Z"] }, /2 letters/],
    [{ parityX: [], parityZ: [[1, 1]], observablesX: [[1, 0]], observablesZ: [[1, 0]] }, /X observable 0 anticommutes/],
    [{ parityX: [], parityZ: [[1, 1]], observablesX: [[1, 1]], observablesZ: [[1, 1]] }, /must anticommute/],
    [
      {
        stabilizers: ["XX", "ZZ"],
        schedule: [
          [
            [0, 0],
            [1, 1],
          ],
          [
            [0, 1],
            [1, 0],
          ],
        ],
      },
      /overtake/,
    ],
    [{ stabilizers: ["ZZ"], schedule: [[[0, 0]]] }, /never meets qubit 1/],
    [
      {
        stabilizers: ["ZZ"],
        schedule: [
          [
            [0, 0],
            [0, 1],
          ],
        ],
      },
      /twice/,
    ],
  ])("refuses %j", (definition, message) => {
    expect(() => new Code(definition)).toThrow(failure("INVALID_ARGUMENT", message));
  });
});

describe("memory circuits", () => {
  const surface = getCode("surface", { distance: 3 });

  it.each(["0", "1", "+", "-"] as const)("keep the state %s", (state) => {
    const { detections, data } = sampleMemoryCircuit(surface, { rounds: 3, state, shots: 100, seed: 0 });
    const [checks, logical] = "01".includes(state)
      ? [surface.parityZ, surface.observablesZ]
      : [surface.parityX, surface.observablesX];
    const readings = data.toArray().map((row) => [...checks.multiply(row), ...logical.multiply(row)].join(""));
    expect(distinct(readings)).toEqual(["0+".includes(state) ? "00000" : "00001"]);
    expect(distinct(data.toArray().map(String)).length).toBe(16);
    expect(detections.data.every((byte) => byte === 0)).toBe(true);
  });

  it("put each kind of noise in its place", () => {
    const dem = (noise) => demFromMemoryCircuit({ name: "repetition", distance: 2 }, { rounds: 1, noise });
    expectSymptoms(dem({ data: 0.15 }), { "D0 L0": 0.1, D0: 0.1 });
    expectSymptoms(dem({ measure: 0.1 }), { "D0 D1": 0.1, "D1 L0": 0.1, D1: 0.1 });
    expectSymptoms(dem({ reset: 0.1 }), { "D0 D1": 0.1, "D0 L0": 0.1, D0: 0.1 });
    expect(() => dem({ gate: 0.1 })).toThrow(failure("INVALID_OPTION", /noise/));
  });

  it("take a noise model of Pauli channels", () => {
    const noise = new NoiseModel().add("cx", channels.depolarizing2(0.01)).add("h", channels.depolarizing(0.02));
    noise.add("measure", channels.bitFlip(0.03)).add("reset", channels.bitFlip(0.04));
    const rates = { gate2: 0.01, gate1: 0.02, measure: 0.03, reset: 0.04 };
    const dem = (given) => demFromMemoryCircuit(surface, { rounds: 3, noise: given });
    expectSymptoms(dem(noise), symptomsOf(dem(rates)));
    expectSymptoms(dem(new NoiseModel().add("measure", channels.readout(0.1, 0.1))), symptomsOf(dem({ measure: 0.1 })));
    expect(() => dem(noise.add("h", channels.amplitudeDamping(0.1)))).toThrow(failure("UNSUPPORTED", /Pauli/));
  });

  it("are sampled as their models say, with all detectors or with one kind", () => {
    const options = { rounds: 3, noise: 0.01, state: "+" } as const;
    const models = { all: demFromMemoryCircuit, x: xDemFromMemoryCircuit, z: zDemFromMemoryCircuit };
    expect(Object.values(models).map((dem) => dem(surface, options).numDetectors)).toEqual([24, 16, 8]);
    for (const detectors of ["all", "x", "z"] as const) {
      const samples = sampleMemoryCircuit(surface, { ...options, detectors, shots: 20_000, seed: 0 });
      expectSamplesFollow(samples, models[detectors](surface, options));
    }
  });

  it("come with a third party's code, even one that is not CSS", () => {
    const runtime = new Runtime();
    const create = () => new Code({ stabilizers: FIVE_QUBIT });
    runtime.use(
      definePlugin({ name: "five", apiVersion: 1, provides: [codes.provide("five", { summary: "Five.", create })] }),
    );
    const symptoms = Object.keys(
      symptomsOf(demFromMemoryCircuit("five", { rounds: 1, noise: { data: 0.1 }, runtime })),
    );
    expect(distinct(symptoms.map((name) => name.replace(" L0", "")))).toHaveLength(15);
    for (const state of ["0", "1", "+", "-"] as const) {
      const { measurements } = sampleMemoryCircuit("five", { rounds: 2, state, shots: 50, runtime });
      expect(distinct(measurements.toArray().map((row) => row.at(-6)))).toEqual(["0+".includes(state) ? 0 : 1]);
    }
    expect(() => memoryCircuit("five", { rounds: 1, detectors: "x", runtime })).toThrow(failure("UNSUPPORTED", /CSS/));
  });
});
