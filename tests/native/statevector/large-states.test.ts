import { Circuit, getState, kernel, op, sample } from "ketwork";
import { afterAll, describe, expect, it } from "vitest";
import { inverseOf } from "../../../core/circuits/inverse.js";
import { nativeInfo, setThreadCount } from "../../../native/addon.js";
import { randomCircuit } from "../../support/random-circuits.js";
import { gate, referenceAmplitudes } from "../../support/reference-backend.js";
import { families } from "./circuit-families.js";

const range = (length) => Array.from({ length }, (_, n) => n);
const PRECISIONS = [
  ["double", 1e-12],
  ["single", 2e-5],
];
const backendIn = (precision) => ({ backend: { name: "statevector", precision } });

/** Moves a circuit's qubit n to `places[n]`. */
function moved(operations, places) {
  return operations.map((operation) => ({
    ...operation,
    targets: operation.targets.map((qubit) => places[qubit]),
    ...(operation.controls && { controls: operation.controls.map((c) => ({ ...c, qubit: places[c.qubit] })) }),
  }));
}

// These are past the sizes at which the tile search and the stores that bypass the cache begin.
describe.each(PRECISIONS)("states of many tiles, in %s precision", (precision, tolerance) => {
  it.each(Object.keys(families))("gives the product of two interleaved %s circuits", (family) => {
    const halves = [families[family](11, 1), families[family](11, 2)];
    const places = [0, 1].map((side) => range(11).map((qubit) => 2 * qubit + side));
    const operations = halves.flatMap((half, side) => moved(half.operations, places[side]));
    const state = getState(new Circuit({ numQubits: 22, operations }), backendIn(precision));
    const actual = state.amplitudes();
    state.dispose();

    const [even, odd] = halves.map(referenceAmplitudes);
    const spread = range(2 ** 11).map((index) => Number.parseInt(index.toString(2), 4));
    let worst = 0;
    for (let a = 0; a < even.length; a += 2) {
      for (let b = 0; b < odd.length; b += 2) {
        const at = 2 * (spread[a / 2] + 2 * spread[b / 2]);
        const re = actual[at] - (even[a] * odd[b] - even[a + 1] * odd[b + 1]);
        const im = actual[at + 1] - (even[a] * odd[b + 1] + even[a + 1] * odd[b]);
        worst = Math.max(worst, Math.abs(re), Math.abs(im));
      }
    }
    expect(worst).toBeLessThan(tolerance);
  });

  it("gives the Fourier transform of a basis state", () => {
    const [numQubits, input] = [21, 0x15a3c7];
    const fourier = kernel((k) => {
      const q = k.qubits(numQubits);
      k.x(q.filter((qubit) => (input >> qubit) & 1));
      for (const target of q.toReversed()) {
        k.h(target);
        for (const other of range(target)) k.cp(Math.PI / 2 ** (target - other), other, target);
      }
      for (const qubit of range(numQubits >> 1)) k.swap(qubit, numQubits - 1 - qubit);
    });
    const size = 2 ** numQubits;
    const state = getState(fourier(), backendIn(precision));
    for (let index = 0; index < size; index += 9973) {
      const angle = (2 * Math.PI * ((index * input) % size)) / size;
      const [re, im] = state.amplitudes(index, 1).map((part) => part * Math.sqrt(size));
      expect(Math.hypot(re - Math.cos(angle), im - Math.sin(angle))).toBeLessThan(tolerance);
    }
    state.dispose();
  });

  it("undoes a circuit that is longer than the planner's window", () => {
    const forward = range(25).flatMap((seed) => families.brickwork(15, seed).operations);
    const operations = [...forward, gate("rzz", range(2), [0]), ...forward.toReversed().map(inverseOf)];
    const { re, im } = getState(new Circuit({ numQubits: 15, operations }), backendIn(precision)).amplitude(
      "0".repeat(15),
    );
    expect(Math.hypot(re - 1, im)).toBeLessThan(tolerance);
  });
});

describe("the number of threads", () => {
  const usual = nativeInfo().threads;
  afterAll(() => setThreadCount(usual));

  it("changes no bit of any result", () => {
    const results = [1, 2, 5].map((threads) => {
      setThreadCount(threads);
      const options = { ...backendIn("single"), seed: 3 };
      const wide = families.brickwork(18, 4);
      const branching = randomCircuit({ numQubits: 10, seed: 5, feedback: 8, measure: true });
      const state = getState(wide, options);
      return {
        expectation: state.expectation(op`X0 Y17 + Z3 Z12`),
        marginal: state.probabilities([16, 2]),
        shots: [wide, branching].map((circuit) => sample(circuit, options).sequence()),
      };
    });
    expect(results[1]).toEqual(results[0]);
    expect(results[2]).toEqual(results[0]);
  });
});
