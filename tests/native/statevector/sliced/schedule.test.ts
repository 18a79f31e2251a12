import { expect, test } from "vitest";
import { Random } from "../../../../core/math/random.js";
import { encodeGates } from "../../../../native/statevector/encode.js";
import { cpuEngine } from "../../../../native/statevector/engine.js";
import { describeNetwork } from "../../../../native/statevector/sliced/network.js";
import { gate } from "../../../support/reference-backend.js";
import { families } from "../circuit-families.js";

const range = (length) => Array.from({ length }, (_, n) => n);
const on = (...qubits) => qubits.map((qubit) => ({ qubit, value: 1 }));

/** Each exchange's share of the whole state, and the global bits that it swaps. */
function plan(operations, numQubits, levels) {
  const numbers = cpuEngine().sliced.planExchanges(encodeGates(operations), numQubits, levels);
  return range(numbers.length / 2).map((n) => ({ share: numbers[2 * n] / 2 ** numQubits, bits: numbers[2 * n + 1] }));
}

const traffic = (exchanges) => exchanges.reduce((sum, { share }) => sum + share, 0);

function scrambled(numQubits, length, seed) {
  const random = new Random(seed);
  return range(length).flatMap(() => {
    const [a, b] = random.shuffle(range(numQubits));
    return [gate("ry", [a], [random.uniform()]), gate("z", [a], [], on(b))];
  });
}

test("diagonal gates, controls and swaps cause no exchange, on whichever qubits", () => {
  const start = range(8).map((qubit) => gate("h", [qubit]));
  const free = range(8).flatMap((qubit) => {
    const next = (qubit + 1) % 8;
    const cx = gate("x", [next], [], on(qubit));
    return [gate("p", [qubit], [0.3], on(next)), cx, gate("rz", [next], [0.2]), cx, gate("swap", [qubit, next])];
  });
  expect(plan([...start, ...free], 8, [0, 0])).toHaveLength(1);
  const fanIn = range(7).map((qubit) => gate("ry", [7], [0.1], on(qubit)));
  expect(plan([...start, ...fanIn], 8, [0, 0])).toHaveLength(1);
});

test("a state is spread over the slices while it is small, and its finished qubits stay global", () => {
  const chain = [gate("h", [0]), ...range(29).map((qubit) => gate("x", [qubit + 1], [], on(qubit)))];
  const exchanges = plan(chain, 30, [0, 0, 0]);
  expect(exchanges.map(({ bits }) => bits)).toEqual([0b111]);
  expect(traffic(exchanges)).toBeLessThan(0.01);
});

test.each(Object.keys(families))("%s circuits get a schedule at every size of slice", (family) => {
  for (let numQubits = 9; numQubits <= 22; numQubits++) {
    for (const levels of [[0], [0, 1], [0, 0, 1]]) {
      const operations = families[family](numQubits, numQubits).operations;
      for (const { share } of plan(operations, numQubits, levels)) expect(share).toBeLessThan(1);
    }
  }
});

test("looking ahead moves a small part of what a swap for each global gate would", () => {
  for (const { operations } of [{ operations: scrambled(32, 1500, 1) }, families.fourier(32, 1)]) {
    const naive = operations.filter(({ name, targets }) => /^(u|h|ry)$/.test(name) && targets[0] >= 27).length / 2;
    expect(traffic(plan(operations, 32, [0, 0, 0, 0, 0]))).toBeLessThan(naive / 4);
  }
});

test("slow links are used hardly more than if the faster ones cost nothing", () => {
  const circuits = range(5).map((seed) => scrambled(30, 1500, seed));
  const overSlowLinks = (levels) =>
    circuits.flatMap((operations) => plan(operations, 30, levels)).filter(({ bits }) => bits >> 3 !== 0).length;
  const withOnlySlowLinks = circuits.flatMap((operations) => plan(operations, 30, [0, 0])).length;
  expect(overSlowLinks([0, 0, 0, 2, 2])).toBeLessThan(1.1 * withOnlySlowLinks);
  expect(overSlowLinks([0, 0, 0, 0, 0])).toBeGreaterThan(1.25 * withOnlySlowLinks);
});

test.each([
  [{}, 0, 3, [0, 0, 0], 1],
  [{}, 1, 2, [0, 1, 1], 2],
  [{ globalIndexBits: [3, 2] }, 0, 5, [0, 0, 0, 1, 1], 2],
  [{ globalIndexBits: [3] }, 0, 5, [0, 0, 0, 1, 1], 2],
  [{ globalIndexBits: [3, 2], p2pDeviceBits: 1 }, 0, 5, [0, 1, 1, 2, 2], 3],
  [{ globalIndexBits: [3, 2], p2pDeviceBits: 3, migrationLevel: 1 }, 0, 5, [0, 0, 0, 2, 2], 1],
  [{ migrationLevel: 0 }, 0, 2, [1, 1], 0],
])("the network %j with %i device and %i rank bits", (options, deviceBits, rankBits, levels, migrationLevel) => {
  expect(describeNetwork(options, deviceBits, rankBits)).toMatchObject({ levels, migrationLevel });
});
