// A dense simulator written for plainness, to check the engines against. Good for about 12 qubits.
import { Backend } from "../../core/circuits/backend.js";
import { gates } from "../../core/circuits/gates.js";
import { SimulationState } from "../../core/circuits/simulation-state.js";
import { Random } from "../../core/math/random.js";

const bitOf = (index, qubit) => (index >> qubit) & 1;

/** The value of `qubits` in `index`, the first of them the least significant. */
const gather = (index, qubits) => qubits.reduce((value, qubit, n) => value | (bitOf(index, qubit) << n), 0);

const scatter = (index, qubits, value) =>
  qubits.reduce((result, qubit, n) => (result & ~(1 << qubit)) | (bitOf(value, n) << qubit), index);

const obeys = (index, controls) => controls.every(({ qubit, value }) => bitOf(index, qubit) === value);

export const gate = (name, targets, angles = [], controls = []) => ({ kind: "gate", name, angles, targets, controls });

function applyMatrix(data, matrix, targets, controls = []) {
  const lowFirst = targets.toReversed();
  const size = 2 ** targets.length;
  const result = data.slice();
  for (let index = 0; index < data.length / 2; index++) {
    if (!obeys(index, controls)) continue;
    const row = gather(index, lowFirst);
    let [re, im] = [0, 0];
    for (let column = 0; column < size; column++) {
      const entry = 2 * (row * size + column);
      const source = 2 * scatter(index, lowFirst, column);
      re += matrix[entry] * data[source] - matrix[entry + 1] * data[source + 1];
      im += matrix[entry] * data[source + 1] + matrix[entry + 1] * data[source];
    }
    result[2 * index] = re;
    result[2 * index + 1] = im;
  }
  return result;
}

function applyWord(data, word, targets) {
  const matrixOf = (letter) => gates[letter === "I" ? "id" : letter.toLowerCase()].matrix([]);
  return targets.reduce((state, qubit, n) => applyMatrix(state, matrixOf(word[n]), [qubit]), data);
}

function applyExpPauli(data, { angle, word, targets, controls }) {
  const turned = applyWord(data, word, targets);
  return data.map((part, n) => {
    if (!obeys(n >> 1, controls)) return part;
    return Math.cos(angle) * part + Math.sin(angle) * (n % 2 ? turned[n - 1] : -turned[n + 1]);
  });
}

/** The targets are in |0>, so any matrix with the state as its first column will do. */
function applyExcitation(data, { angle, word, targets, controls }) {
  const result = data.slice();
  for (let from = 0; from < data.length / 2; from++) {
    const bitOf = (qubit) => (from >> qubit) & 1;
    const moved = targets.filter((_, place) => word[place] !== "Z");
    const hasPattern = targets.every((qubit, place) => word[place] === "Z" || bitOf(qubit) === Number(word[place]));
    if (!hasPattern || controls.some(({ qubit, value }) => bitOf(qubit) !== value)) continue;
    const to = moved.reduce((index, qubit) => index ^ (1 << qubit), from);
    const turn = angle * (-1) ** targets.filter((qubit) => !moved.includes(qubit) && bitOf(qubit)).length;
    for (const part of [0, 1]) {
      result[2 * from + part] = Math.cos(turn) * data[2 * from + part] - Math.sin(turn) * data[2 * to + part];
      result[2 * to + part] = Math.cos(turn) * data[2 * to + part] + Math.sin(turn) * data[2 * from + part];
    }
  }
  return result;
}

function applyInitialize(data, { amplitudes, targets }) {
  return data.map((_, n) => {
    const from = 2 * scatter(n >> 1, targets, 0);
    const by = 2 * gather(n >> 1, targets);
    if (n % 2) return data[from] * amplitudes[by + 1] + data[from + 1] * amplitudes[by];
    return data[from] * amplitudes[by] - data[from + 1] * amplitudes[by + 1];
  });
}

function applyOperation(data, operation) {
  const { kind, targets, controls } = operation;
  if (kind === "gate") return applyMatrix(data, gates[operation.name].matrix(operation.angles), targets, controls);
  if (kind === "unitary") return applyMatrix(data, operation.matrix, targets, controls);
  if (kind === "exp-pauli") return applyExpPauli(data, operation);
  if (kind === "excitation") return applyExcitation(data, operation);
  if (kind === "initialize") return applyInitialize(data, operation);
  if (kind === "barrier") return data;
  throw new Error(`A state cannot apply ${kind}.`);
}

/** Draws from a map of bit strings to probabilities. */
function draw(distribution, numBits, shots, seed) {
  const random = new Random(seed);
  const entries = [...distribution].filter(([, probability]) => probability > 0);
  const counts = new Map();
  for (let shot = 0; shot < shots; shot++) {
    let rest = random.uniform();
    let chosen = 0;
    while (chosen < entries.length - 1 && rest >= entries[chosen][1]) rest -= entries[chosen++][1];
    counts.set(entries[chosen][0], (counts.get(entries[chosen][0]) ?? 0) + 1);
  }
  const width = Math.ceil(numBits / 8);
  const rows = new Uint8Array(width * counts.size);
  for (const [row, bits] of [...counts.keys()].entries()) {
    for (let bit = 0; bit < numBits; bit++) rows[row * width + (bit >> 3)] |= Number(bits[bit]) << (bit % 8);
  }
  return { numBits, rows, counts: Float64Array.from(counts.values()) };
}

/** `{ bit string: count }`, bit 0 first. */
export function countsOf({ numBits, rows, counts }) {
  const width = Math.ceil(numBits / 8);
  const result = {};
  for (const [row, count] of counts.entries()) {
    const bits = Array.from({ length: numBits }, (_, bit) => bitOf(rows[row * width + (bit >> 3)], bit % 8)).join("");
    result[bits] = (result[bits] ?? 0) + count;
  }
  return result;
}

export class ReferenceState extends SimulationState {
  constructor(numQubits) {
    super();
    this.numQubits = numQubits;
    this.data = new Float64Array(2 * 2 ** numQubits);
    this.data[0] = 1;
  }

  addQubits(count) {
    const data = new Float64Array(this.data.length * 2 ** count);
    data.set(this.data);
    this.data = data;
    this.numQubits += count;
  }

  apply(operations) {
    this.data = operations.reduce(applyOperation, this.data);
  }

  probabilities(qubits) {
    const result = new Float64Array(2 ** qubits.length);
    for (const [n, part] of this.data.entries()) result[gather(n >> 1, qubits)] += part * part;
    return result;
  }

  collapse(qubit, value, probability) {
    this.data = this.data.map((part, n) => (bitOf(n >> 1, qubit) === value ? part / Math.sqrt(probability) : 0));
  }

  sample(qubits, shots, seed) {
    const bitsOf = (value) => qubits.map((_, n) => bitOf(value, n)).join("");
    const distribution = [...this.probabilities(qubits)].map((probability, value) => [bitsOf(value), probability]);
    return draw(distribution, qubits.length, shots, seed);
  }

  expectations({ offsets, qubits, letters }) {
    return Float64Array.from({ length: offsets.length - 1 }, (_, n) => {
      const word = [...letters.subarray(offsets[n], offsets[n + 1])].map((letter) => "IXZY"[letter]);
      const turned = applyWord(this.data, word, qubits.subarray(offsets[n], offsets[n + 1]));
      return turned.reduce((sum, part, index) => sum + part * this.data[index], 0);
    });
  }

  amplitude(bits) {
    const index = Number.parseInt([...bits].reverse().join(""), 2);
    return { re: this.data[2 * index], im: this.data[2 * index + 1] };
  }

  amplitudes(start, count) {
    return this.data.slice(2 * start, 2 * (start + count));
  }

  clone() {
    const copy = new ReferenceState(this.numQubits);
    copy.data = this.data.slice();
    return copy;
  }

  dispose() {
    this.data = undefined;
  }
}

function holds(condition, bits) {
  if (condition.kind === "not") return !holds(condition.operand, bits);
  if (condition.bits) {
    const value = condition.bits.reduce((sum, bit, n) => sum + (BigInt(bits[bit]) << BigInt(n)), 0n);
    return condition.kind === "equal" ? value === condition.value : value < condition.value;
  }
  const [left, right] = [holds(condition.left, bits), holds(condition.right, bits)];
  return { and: left && right, or: left || right, xor: left !== right }[condition.kind];
}

/** (1 ± P) / 2 for each basis P, and for a reset |0><0| and |0><1|. */
const KRAUS = {
  x: [1, -1].map((sign) => [0.5, 0, sign / 2, 0, sign / 2, 0, 0.5, 0]),
  y: [1, -1].map((sign) => [0.5, 0, 0, -sign / 2, 0, sign / 2, 0.5, 0]),
  z: [1, 0].map((zero) => [zero, 0, 0, 0, 0, 0, 1 - zero, 0]),
  reset: [1, 0].map((zero) => [zero, 0, 1 - zero, 0, 0, 0, 0, 0]),
};

const squaredNorm = (data) => data.reduce((sum, part) => sum + part * part, 0);

const isPossible = (branch) => squaredNorm(branch.data) > 1e-16;

function misread({ bit, readout }, { data, bits }) {
  const wrong = bits[bit] ? readout.oneAsZero : readout.zeroAsOne;
  return [1 - wrong, wrong].map((chance, flip) => ({
    data: data.map((part) => part * Math.sqrt(chance)),
    bits: bits.with(bit, bits[bit] ^ flip),
  }));
}

/** A branch is `{ data, bits }`. `data` is never normalized: its squared norm is the branch's probability. */
function followOne(operation, { data, bits }) {
  const { kind, condition } = operation;
  if (kind === "if") return follow(holds(condition, bits) ? operation.body : operation.otherwise, [{ data, bits }]);
  if (kind === "while") {
    return holds(condition, bits) ? follow([...operation.body, operation], [{ data, bits }]) : [{ data, bits }];
  }
  if (kind === "channel") {
    return operation.channel.kraus
      .map((matrix) => ({ data: applyMatrix(data, matrix, operation.targets), bits }))
      .filter(isPossible);
  }
  if (kind !== "measure" && kind !== "reset") return [{ data: applyOperation(data, operation), bits }];
  const children = KRAUS[operation.basis ?? kind].map((matrix, value) => ({
    data: applyMatrix(data, matrix, [operation.qubit]),
    bits: kind === "measure" ? bits.with(operation.bit, value) : bits,
  }));
  return children.flatMap((child) => (operation.readout ? misread(operation, child) : child)).filter(isPossible);
}

function follow(operations, branches) {
  return operations.reduce((open, operation) => open.flatMap((branch) => followOne(operation, branch)), branches);
}

/** Every way through a circuit, as `{ bits, probability, state }`. */
export function referenceBranches(circuit) {
  const start = { data: new ReferenceState(circuit.numQubits).data, bits: new Array(circuit.numBits).fill(0) };
  return follow(circuit.operations, [start]).map(({ data, bits }) => {
    const probability = squaredNorm(data);
    const state = new ReferenceState(circuit.numQubits);
    state.data = data.map((part) => part / Math.sqrt(probability));
    return { bits: bits.join(""), probability, state };
  });
}

/** The exact chance of each string of the circuit's classical bits, as a Map. */
export function referenceDistribution(circuit) {
  const distribution = new Map();
  for (const { bits, probability } of referenceBranches(circuit)) {
    distribution.set(bits, (distribution.get(bits) ?? 0) + probability);
  }
  return distribution;
}

/** The interleaved amplitudes after a circuit that has no measurement or reset. */
export function referenceAmplitudes({ numQubits, operations }) {
  return operations.reduce(applyOperation, new ReferenceState(numQubits).data);
}

export class ReferenceBackend extends Backend {
  capabilities = { maxQubits: 20, feedback: true };

  sample(circuit, { shots, seed }) {
    return draw(referenceDistribution(circuit), circuit.numBits, shots, seed);
  }

  createState(numQubits) {
    return new ReferenceState(numQubits);
  }
}
