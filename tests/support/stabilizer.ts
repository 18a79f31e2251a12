import { createSampler, parseStim } from "ketwork/qec";
import { expect } from "vitest";
import { Random } from "../../core/math/random.js";
import { arityOf, stimGates } from "../../core/qec/stim/gate-table.js";

/** The measurements of some shots, as bit strings. Instructions may be separated by semicolons. */
export function measure(text, shots = 64, options = {}) {
  using sampler = createSampler(stim(text), { seed: 1, measurements: true, ...options });
  return sampler
    .sample(shots)
    .measurements.toArray()
    .map((row) => row.join(""));
}

export const stim = (text) => parseStim(text.replaceAll(";", "\n"));

export const distinct = (values) => [...new Set(values)].sort();

/** The probability of each symptom, under a name like "D0 D3 L1". */
export function symptomsOf(model) {
  const { checks, observables, priors } = model.toMatrices();
  const names = (matrix, column, letter) => Array.from(matrix.column(column), (row) => letter + row);
  const nameOf = (column) => [...names(checks, column, "D"), ...names(observables, column, "L")].join(" ");
  return Object.fromEntries(Array.from(priors, (prior, column) => [nameOf(column), prior]));
}

export function expectSymptoms(model, expected, digits = 12) {
  const close = Object.entries<number>(expected).map(([name, chance]) => [name, expect.closeTo(chance, digits)]);
  expect(symptomsOf(model)).toEqual(Object.fromEntries(close));
}

export function expectRate(count, trials, chance) {
  expect(Math.abs(count - trials * chance)).toBeLessThanOrEqual(5 * Math.sqrt(trials * chance * (1 - chance)) + 1e-6);
}

/** Each detector and observable, and the parity of each with the next, fires as often as the model says. */
export function expectSamplesFollow({ detections, observables }, model) {
  const bits = [
    ...Array.from({ length: detections.width }, (_, bit) => ({ name: `D${bit}`, table: detections, bit })),
    ...Array.from({ length: observables.width }, (_, bit) => ({ name: `L${bit}`, table: observables, bit })),
  ];
  const errors = Object.entries<number>(symptomsOf(model)).map(([name, chance]) => ({
    flips: name.split(" "),
    chance,
  }));
  for (const group of bits.flatMap((bit, index) => [[bit], bits.slice(index, index + 2)])) {
    const odd = errors.filter(({ flips }) => group.filter(({ name }) => flips.includes(name)).length === 1);
    const bias = odd.reduce((product, { chance }) => product * (1 - 2 * chance), 1);
    let count = 0;
    for (let shot = 0; shot < detections.count; shot++) {
      count += group.reduce((parity, { table, bit }) => parity ^ table.get(shot, bit), 0);
    }
    expectRate(count, detections.count, (1 - bias) / 2);
  }
}

const ORDER = 12;

/**
 * A noisy circuit whose detectors are all deterministic: each round measures Bell pairs, and in between applies random
 * gates 12 times over, which is a multiple of the order of every one.
 */
export function randomEchoRound(seed) {
  const random = new Random(seed);
  const below = (count) => Math.floor(random.uniform() * count);
  const cliffords = Object.entries(stimGates).filter(([, gate]) => gate.kind === "clifford");
  const lines = [];
  for (let step = 0; step < 6; step++) {
    const [name, gate] = cliffords[below(cliffords.length)];
    const [first, gap] = [below(4), 1 + below(3)];
    const pair = `${first} ${(first + gap) % 4}`;
    const applied =
      step === 0 ? `SPP X${first}*Y${(first + gap) % 4}` : `${name} ${arityOf(gate) === 1 ? first : pair}`;
    const noise = [`DEPOLARIZE2(0.02) ${pair}`, `DEPOLARIZE1(0.03) ${first}`, `E(0.01) X${first} Z${below(4)}`][
      below(3)
    ];
    const before = below(ORDER);
    lines.push(...Array(before).fill(applied), noise, ...Array(ORDER - before).fill(applied));
  }
  lines.push("MPP(0.01) X0*X1 Z0*Z1", "MYY 2 3", "MZZ(0.02) !2 3");
  return [...lines, ...[1, 2, 3, 4].map((back) => `DETECTOR(${back}, 0) rec[-${back}] rec[-${back + 4}]`)].join(";");
}

export const ECHO_START = "MPP X0*X1 Z0*Z1 Y2*Y3 Z2*Z3; OBSERVABLE_INCLUDE(0) rec[-1]";
export const ECHO_END = "OBSERVABLE_INCLUDE(0) Z2 Z3";

export const randomEchoCircuit = (seed, rounds) =>
  stim(`${ECHO_START}; REPEAT ${rounds} {; ${randomEchoRound(seed)}; }; ${ECHO_END}`);
