// Noisy circuits by the definition: every Kraus operator is one more branch, and a density matrix is their sum.
import { Circuit, channels } from "ketwork";
import { Random } from "../../core/math/random.js";
import { randomCircuit, randomUnitary } from "./random-circuits.js";

/** The blocks of the first columns of a random unitary, which are complete. */
export function randomKraus(random, numQubits) {
  const size = 2 ** numQubits;
  const unitary = randomUnitary(random, numQubits + 1);
  const rowAt = (row) => [...unitary.subarray(4 * size * row, 4 * size * row + 2 * size)];
  return [0, size].map((first) =>
    Float64Array.from(Array.from({ length: size }, (_, row) => rowAt(first + row)).flat()),
  );
}

const weakened = (operators) => [
  Float64Array.from(operators[0], (_, at) => (at % (2 * Math.sqrt(operators[0].length / 2) + 2) === 0 ? 0.8 : 0)),
  ...operators.map((operator) => operator.map((part) => 0.6 * part)),
];

const makers = [
  () => channels.depolarizing(0.3),
  () => channels.amplitudeDamping(0.35),
  () => channels.pauli({ XI: 0.2, ZY: 0.15 }),
  (random) => channels.kraus(randomKraus(random, 2)),
  () => channels.thermalRelaxation({ t1: 2, t2: 1.5, time: 1, excitedPopulation: 0.2 }),
  (random) => channels.kraus(weakened(randomKraus(random, 1))),
  () => channels.depolarizing2(0.25),
  (random) => channels.kraus(weakened([randomUnitary(random, 2)])),
  () => channels.phaseDamping(0.4),
];

/** `randomCircuit` with three channels mixed in, and with a readout error on its measurements of even qubits. */
export function randomNoisyCircuit(options) {
  const circuit = randomCircuit(options);
  const random = new Random(options.seed);
  const readout = channels.readout(0.1, 0.25);
  const operations = circuit.operations.map((step) =>
    step.kind === "measure" && step.qubit % 2 === 0 ? { ...step, readout } : step,
  );
  for (let count = 0; count < 3; count++) {
    const channel = makers[(options.seed + 4 * count) % makers.length](random);
    const targets = random.shuffle([...Array(circuit.numQubits).keys()]).slice(0, channel.numQubits);
    operations.splice(1 + random.integer(options.length), 0, { kind: "channel", channel, targets });
  }
  return new Circuit({ ...circuit, operations });
}

/** The density matrix of `qubits`, from `referenceBranches`. */
export function densityOfBranches(branches, qubits) {
  const size = 2 ** qubits.length;
  const indexOf = (rest, value) => qubits.reduce((index, qubit, n) => index | (((value >> n) & 1) << qubit), rest);
  const matrix = new Float64Array(2 * size * size);
  for (const { probability, state } of branches) {
    const { data } = state;
    for (let rest = 0; rest < data.length / 2; rest++) {
      if (rest & indexOf(0, size - 1)) continue;
      for (let at = 0; at < size * size; at++) {
        const [row, column] = [2 * indexOf(rest, Math.floor(at / size)), 2 * indexOf(rest, at % size)];
        matrix[2 * at] += probability * (data[row] * data[column] + data[row + 1] * data[column + 1]);
        matrix[2 * at + 1] += probability * (data[row + 1] * data[column] - data[row] * data[column + 1]);
      }
    }
  }
  return matrix;
}

/** The largest gap between a count and its mean, in standard deviations; Infinity if something impossible came up. */
export function worstDeviation(counts, distribution) {
  const shots = Object.values(counts).reduce((sum, count) => sum + count, 0);
  if (Object.keys(counts).some((bits) => !(distribution.get(bits) > 0))) return Infinity;
  const gaps = [...distribution].map(
    ([bits, chance]) => Math.abs((counts[bits] ?? 0) - shots * chance) / Math.sqrt(shots * chance + 2),
  );
  return Math.max(...gaps);
}

export const largestGap = (left, right) => Math.max(...Array.from(right, (part, at) => Math.abs(part - left[at])));
