import { backends } from "ketwork";
import { beforeAll, describe, expect, it } from "vitest";
import { Random } from "../../../core/math/random.js";
import { nativeInfo } from "../../../native/addon.js";
import { countsOf, ReferenceState } from "../../support/reference-backend.js";
import { machineHasSimd } from "../../support/simd-levels.js";
import { families } from "./circuit-families.js";
import { checkGradients } from "./gradients.js";

const TOLERANCES = { double: 1e-12, single: 2e-5 };

function largestDifference(actual, expected) {
  expect(actual.length).toBe(expected.length);
  return expected.reduce((largest, value, n) => Math.max(largest, Math.abs(value - actual[n])), 0);
}

/** Short words and full-width ones, some of which share their flips, and each letter alone on each qubit. */
function randomWords(random, numQubits) {
  const [offsets, qubits, letters] = [[0], [], []];
  for (const alphabet of [[2], [2], [1, 3], [1, 2, 3], [1, 2, 3]]) {
    for (const density of [2 / numQubits, 1]) {
      for (let qubit = 0; qubit < numQubits; qubit++) {
        if (random.uniform() >= density) continue;
        qubits.push(qubit);
        letters.push(alphabet[random.integer(alphabet.length)]);
      }
      offsets.push(qubits.length);
    }
  }
  for (let qubit = 0; qubit < numQubits; qubit++) {
    for (const letter of [1, 2, 3]) {
      qubits.push(qubit);
      letters.push(letter);
      offsets.push(qubits.length);
    }
  }
  return { offsets: Uint32Array.from(offsets), qubits: Uint32Array.from(qubits), letters: Uint8Array.from(letters) };
}

export function checkCircuit({ numQubits, operations }, seed, backend = "statevector", options = {}) {
  const random = new Random(seed);
  const reference = new ReferenceState(numQubits);
  reference.apply(operations);
  const qubits = random.shuffle([...Array(numQubits).keys()]).slice(0, 1 + random.integer(Math.min(numQubits, 5)));
  const words = randomWords(random, numQubits);
  const [marginal, expectations] = [reference.probabilities(qubits), reference.expectations(words)];

  for (const [precision, tolerance] of Object.entries(TOLERANCES)) {
    // In two parts, the second does not start from |0...0>, which changes the plan.
    for (const cut of [0, random.integer(operations.length)]) {
      const state = backends.get(backend, { ...options, precision }).createState(numQubits, 0);
      state.apply(operations.slice(0, cut));
      state.apply(operations.slice(cut));
      expect(largestDifference(state.amplitudes(0, 2 ** numQubits), reference.data)).toBeLessThan(tolerance);
      expect(largestDifference(state.probabilities(qubits), marginal)).toBeLessThan(tolerance);
      expect(largestDifference(state.expectations(words), expectations)).toBeLessThan(tolerance);
      const shots = 1e9;
      const shares = new Float64Array(marginal.length);
      for (const [bits, count] of Object.entries(countsOf(state.sample(qubits, shots, seed)))) {
        shares[Number.parseInt([...bits].reverse().join(""), 2)] = count / shots;
      }
      expect(largestDifference(shares, marginal)).toBeLessThan(3 / Math.sqrt(shots));
      state.dispose();
    }
  }
}

/** Each level needs a process, and so a test file, of its own: the addon reads KETWORK_SIMD once. */
export function testAgreementAt(level) {
  describe.runIf(machineHasSimd(level))(`the engine with ${level} kernels, beside the naive reference`, () => {
    beforeAll(() => {
      process.env.KETWORK_SIMD = level;
      expect(nativeInfo().simd).toBe(level);
    });

    it.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12])("agrees on random circuits of %i qubits", (numQubits) => {
      for (let seed = 0; seed < 3; seed++) checkCircuit(families.mixed(numQubits, 100 * numQubits + seed), seed);
    });

    it.each([1, 3, 6, 9, 12])("gives energies and adjoint gradients on %i qubits", async (numQubits) => {
      await checkGradients(numQubits, numQubits + level.length * 1000);
    });

    // Planning starts at 9 qubits, and fusion, tiles and threads at 14.
    it.each(Object.keys(families))("agrees on %s circuits on both sides of each threshold", (family) => {
      for (const numQubits of [8, 9, 10, 11, 13, 14, 15]) {
        const seed = numQubits + level.length * 1000;
        checkCircuit(families[family](numQubits, seed), seed);
      }
    });
  });
}
