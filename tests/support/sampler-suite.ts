import { createSampler, demFromCircuit } from "ketwork/qec";
import { expect, it } from "vitest";
import { expectCountsFollow } from "./expectations.js";
import { distinct, expectSamplesFollow, measure, randomEchoCircuit, stim } from "./stabilizer.js";

/** What the frame sampler must do on every device. */
export function testFrameSampler(device, shots) {
  it.each([
    ["M(1) 0; M 0", "10"],
    ["MR !0; M 0", "10"],
    ["X 0; MR(1) 0 0", "01"],
    ["RY 0; X 0; MRY 0; MY 0; RX 0; MX !0", "101"],
    ["MPAD 0 1; MPAD(1) 0", "011"],
    ["X 0; M 0; CX rec[-1] 1 sweep[0] 2; RX 3; CZ 3 rec[-1]; M 1 2; MX 3", "1101"],
    ["X_ERROR(1) 0; M 0; YCZ 1 rec[-1]; M 1", "11"],
    ["H 0; CX 0 1; MYY 0 1; MPP X0*Z0*X1*Z1 X0*X0", "100"],
    ["REPEAT 2 {; REPEAT 3 {; X_ERROR(1) 0; M 0; }; }", "101010"],
  ])("gives %s the results %s", (text, expected) => {
    expect(distinct(measure(text, 64, { device }))).toEqual([expected]);
  });

  it.each([
    ["H 0; CX 0 1; R 1; M 0 1", { "00": 0.5, 10: 0.5 }],
    ["MX 0; M 0", { "00": 0.25, "01": 0.25, 10: 0.25, 11: 0.25 }],
    ["H 0; CX 0 1; PAULI_CHANNEL_1(0.1, 0.2, 0.3) 0; MZZ 0 1; MXX 0 1", { "00": 0.4, 10: 0.1, 11: 0.2, "01": 0.3 }],
    [
      "PAULI_CHANNEL_2(0.1, 0, 0, 0.2, 0, 0, 0, 0, 0, 0.3, 0, 0, 0, 0, 0.1) 0 1; M 0 1",
      { "00": 0.4, "01": 0.1, 10: 0.2, 11: 0.3 },
    ],
    ["HERALDED_ERASE(0.4) 0; M 0", { "00": 0.6, 10: 0.2, 11: 0.2 }],
    ["HERALDED_PAULI_CHANNEL_1(0.1, 0.2, 0, 0.3) 0; M 0", { "00": 0.4, 10: 0.4, 11: 0.2 }],
    [
      "E(0.2) X0; ELSE_CORRELATED_ERROR(0.25) X1; ELSE_CORRELATED_ERROR(0.5) X0 X1; M 0 1",
      { "00": 0.3, 10: 0.2, "01": 0.2, 11: 0.3 },
    ],
    [
      "REPEAT 500 {; X_ERROR(0.0002) 0; X_ERROR(1e-300) 0; }; M 0",
      { 0: (1 + 0.9996 ** 500) / 2, 1: (1 - 0.9996 ** 500) / 2 },
    ],
  ])("gives %s its distribution", (text, expected) => {
    const counts = {};
    for (const bits of measure(text, shots, { device })) counts[bits] = (counts[bits] ?? 0) + 1;
    expectCountsFollow(counts, expected, shots);
  });

  it.each([1, 7, 64, 65, 511, 512, 513, 1100])("puts each of %i results in its place", (width) => {
    const bits = Array.from({ length: width }, (_, bit) => ((bit * bit) % 7 < 2 ? 1 : 0));
    const text = bits.map((bit) => `MPAD(${bit}) 0; DETECTOR rec[-1]`).join(";");
    using sampler = createSampler(stim(`H 0; M 0; ${text}; DETECTOR rec[-${width + 1}]`), {
      device,
      measurements: true,
    });
    const { detections, measurements } = sampler.sample(515);
    for (let shot = 0; shot < 515; shot++) {
      const coin = measurements.get(shot, 0);
      expect(measurements.row(shot).join("")).toBe(coin + bits.join(""));
      expect(detections.row(shot).join("")).toBe(bits.join("") + coin);
      expect(detections.data[(shot + 1) * detections.stride - 1] >> ((width % 8) + 1)).toBe(0);
    }
  });

  it.each([0, 1, 2])("follows the error model of random circuit %i", (seed) => {
    const circuit = randomEchoCircuit(seed, 3);
    using sampler = createSampler(circuit, { seed, device });
    expectSamplesFollow(sampler.sample(shots), demFromCircuit(circuit));
  });

  it("continues one stream, however it is asked for", async () => {
    const open = (seed) => createSampler(randomEchoCircuit(0, 2), { seed, device });
    const whole = open(0).sample(1500).detections;
    const parts = open(0);
    expect(parts.sample(512).detections).toEqual(whole.slice(0, 512));
    expect((await parts.sampleAsync(988)).detections).toEqual(whole.slice(512, 1500));
    expect(open(1).sample(512).detections).not.toEqual(whole.slice(0, 512));
    expect(open(1).sample(512).detections).not.toEqual(whole.slice(512, 1024));
  });
}
