import {
  Circuit,
  channels,
  getState,
  kernel,
  NoiseModel,
  observe,
  op,
  parseOperator,
  parseQasm,
  run,
  sample,
  sampleAsync,
} from "ketwork";
import { describe, expect, it } from "vitest";
import { Random } from "../../../core/math/random.js";
import { expectClose, expectCountsFollow } from "../../support/expectations.js";
import { failure } from "../../support/failure.js";
import { ReferenceBackend, referenceDistribution } from "../../support/reference-backend.js";

const options = { backend: "stabilizer", seed: 0 };

/** `feedback` is 0 for none, 1 for what Pauli frames can follow, and 2 for any. */
function randomClifford(seed, feedback, place = (qubit) => qubit) {
  const random = new Random(seed);
  const below = (count) => Math.floor(random.uniform() * count);
  const pick = (list) => list[below(list.length)];
  const gate = (name, targets, angles = [], controls = []) => ({ kind: "gate", name, angles, targets, controls });
  const turn = () => ((below(9) - 4) * Math.PI) / 2;
  const isSet = () => ({ kind: "equal", bits: [below(4)], value: BigInt(below(2)) });
  const operations = Array.from({ length: 30 }, () => {
    const first = below(4);
    const [a, b, c] = [0, 1, 2].map((gap) => place((first + gap) % 4));
    const control = [{ qubit: c, value: below(2) }];
    const word = pick([..."IXYZ"]) + pick([..."XYZ"]);
    const branch = (condition, name) => ({
      kind: "if",
      condition,
      body: [gate(name, [a])],
      otherwise: [gate("z", [b])],
    });
    const makers = [
      () => gate(pick(["h", "s", "sdg", "sx", "sxdg", "x", "y", "z", "id"]), [a]),
      () => gate(pick(["x", "y", "z"]), [a], [], control),
      () => gate(pick(["rx", "ry", "rz", "p"]), [a], [turn()]),
      () => gate("u", [a], [turn(), turn(), turn()]),
      () => gate(pick(["rxx", "ryy", "rzz"]), [a, b], [turn()]),
      () => pick([gate("swap", [a, c]), gate("gphase", [], [turn()], control), gate("gphase", [], [0.3])]),
      () => ({ kind: "exp-pauli", angle: turn() / 2, word, targets: [a, b], controls: [] }),
      () => ({ kind: "exp-pauli", angle: turn(), word, targets: [a, b], controls: control }),
      () =>
        pick([
          { kind: "measure", basis: pick([..."xyz"]), qubit: a, bit: below(4) },
          { kind: "reset", qubit: a },
        ]),
      () => branch({ kind: "xor", left: isSet(), right: { kind: "not", operand: isSet() } }, pick(["x", "y"])),
      () => branch({ kind: "and", left: isSet(), right: isSet() }, "h"),
    ];
    return pick(makers.slice(0, [8, 10, 11][feedback]))();
  });
  const finals = [0, 1, 2, 3].map((qubit) => ({
    kind: "measure",
    basis: pick([..."xyz"]),
    qubit: place(qubit),
    bit: 4 + qubit,
  }));
  return new Circuit({ numQubits: place(3) + 1, numBits: 8, operations: [...operations, ...finals] });
}

const ghz = kernel((k, width: number) => {
  const q = k.qubits(width);
  k.h(q[0]);
  for (let index = 1; index < width; index++) k.cx(q[index - 1], q[index]);
  return q;
});

describe("the stabilizer backend", () => {
  const seeds = Array.from({ length: 12 }, (_, seed) => seed);

  it.each([0, 1, 2])("samples as the reference does, with feedback of kind %i", (feedback) => {
    for (const seed of seeds) {
      const expected = referenceDistribution(randomClifford(seed, feedback));
      const possible = Object.fromEntries([...expected].filter(([, chance]) => chance > 1e-12));
      const spread = randomClifford(seed, feedback, (qubit) => 43 * qubit);
      expectCountsFollow(sample(spread, { ...options, shots: 4000 }).toJSON(), possible, 4000);
    }
  });

  it("has the reference's expectation for every Pauli word", () => {
    const words = Array.from({ length: 255 }, (_, index) =>
      [0, 1, 2, 3]
        .map((qubit) => "IXYZ"[((index + 1) >> (2 * qubit)) & 3] + qubit)
        .filter((factor) => factor[0] !== "I")
        .join(" "),
    );
    const all = parseOperator(words.join(" + "));
    for (const seed of seeds) {
      const means = (backend) =>
        observe(randomClifford(seed, seed % 3), all, { backend })
          .terms()
          .map((term) => term.expectation);
      expectClose(means("stim"), means(new ReferenceBackend()));
    }
  });

  it("is what auto picks for thousands of qubits", async () => {
    const counts = await sampleAsync(ghz(3000), { seed: 0 });
    expect(counts.backend).toBe("stabilizer");
    expectCountsFollow(counts.toJSON(), { ["0".repeat(3000)]: 0.5, ["1".repeat(3000)]: 0.5 }, 1000);
    expect(counts.toJSON()).toEqual(sample(ghz(3000), { seed: 0 }).toJSON());
    const H = op`2 + 3 Z0 Z999 + 5 Z7`;
    expect(observe(ghz(1000), H).expectation).toBe(5);
    expect(observe(ghz(1000), op`Z0 Z999 + 2 Z3 Z4`, { shots: 100 }).expectation).toBe(3);
    expect(sample(ghz(3)).backend).toBe("statevector");
  });

  it("runs k.measure, and adds qubits on the way", () => {
    const relay = kernel((k) => {
      let carrier = k.qubit();
      k.x(carrier);
      for (let hop = 0; hop < 40; hop++) {
        const [near, far] = k.qubits(2);
        k.h(near);
        k.cx(near, far);
        k.cx(carrier, near);
        if (k.measure(near)) k.x(far);
        carrier = far;
      }
      return k.measure(carrier);
    });
    expect([...run(relay(), { ...options, shots: 5 })]).toEqual(Array(5).fill(true));
  });

  it("runs a loop that waits for a result", () => {
    const text = 'OPENQASM 3; include "stdgates.inc"; qubit q; bit c; while (!c) { h q; c = measure q; }';
    expect(sample(parseQasm(text), options).toJSON()).toEqual({ 1: 1000 });
  });

  it.each([false, true])("adds Pauli noise and readout errors, with k.measure: %s", (isLive) => {
    const noise = new NoiseModel().add("x", channels.bitFlip(0.1)).add("cz", channels.depolarizing2(0.15));
    noise.add("measure", channels.readout(0.25, 0.25), [2]);
    const program = kernel((k) => {
      const q = k.qubits(4);
      k.x(q[0]);
      k.cz(q[1], q[3]);
      for (const qubit of q.slice(0, 3)) isLive ? k.measure(qubit) : k.mz(qubit);
    });
    const ones = [0.9, 0.08, 0.25];
    const chanceOf = (bits) => ones.reduce((product, one, bit) => product * (bits[bit] === "1" ? one : 1 - one), 1);
    const words = Array.from({ length: 8 }, (_, index) => index.toString(2).padStart(3, "0"));
    const counts = sample(program(), { ...options, noise, shots: 20_000 }).toJSON();
    expectCountsFollow(counts, Object.fromEntries(words.map((bits) => [bits, chanceOf(bits)])), 20_000);
    noise.add("x", channels.amplitudeDamping(0.1));
    expect(() => sample(program(), { ...options, noise })).toThrow(failure("UNSUPPORTED", /Pauli noise/));
  });

  it("refuses what is not Clifford, also after a measurement, and has no amplitudes", () => {
    const on = (body) => () => sample(kernel((k) => body(k, k.qubits(3)))(), options);
    expect(on((k, q) => k.t(q[0]))).toThrow(failure("UNSUPPORTED", /Clifford.* t /));
    expect(on((k, q) => k.rx(Math.PI / 2 + 1e-6, q[0]))).toThrow(failure("UNSUPPORTED", /rx/));
    expect(on((k, q) => k.expPauli(0.3, q, "XYZ"))).toThrow(failure("UNSUPPORTED"));
    expect(on((k, q) => [k.measure(q[0]), k.t(q[0])])).toThrow(failure("UNSUPPORTED", /Clifford/));
    expect(() => getState(ghz(2), options).amplitude("00")).toThrow(failure("UNSUPPORTED", /amplitudes/));
  });
});
