import { Circuit } from "../../core/circuits/circuit.js";
import { gates } from "../../core/circuits/gates.js";
import { Random } from "../../core/math/random.js";

const range = (length) => Array.from({ length }, (_, n) => n);
const pick = (random, items) => items[random.integer(items.length)];
const randomAngle = (random) => (random.uniform() - 0.5) * 4 * Math.PI;

function normalized(vector) {
  const norm = Math.sqrt(vector.reduce((sum, part) => sum + part * part, 0));
  return vector.map((part) => part / norm);
}

/** Interleaved and normalized. */
export function randomAmplitudes(random, numQubits) {
  return normalized(Float64Array.from({ length: 2 * 2 ** numQubits }, () => random.normal()));
}

/** Row-major and interleaved, by Gram-Schmidt on random rows. */
export function randomUnitary(random, numQubits) {
  const size = 2 ** numQubits;
  const matrix = new Float64Array(2 * size * size);
  for (let row = 0; row < size; row++) {
    let vector = randomAmplitudes(random, numQubits);
    for (let earlier = 0; earlier < row; earlier++) {
      const other = matrix.subarray(2 * size * earlier, 2 * size * (earlier + 1));
      const otherTimesI = other.map((_, n) => (n % 2 ? other[n - 1] : -other[n + 1]));
      for (const axis of [other, otherTimesI]) {
        const along = vector.reduce((sum, part, n) => sum + part * axis[n], 0);
        vector = vector.map((part, n) => part - along * axis[n]);
      }
    }
    matrix.set(normalized(vector), 2 * size * row);
  }
  return matrix;
}

/** Any gate, a unitary on up to 4 qubits or a Pauli rotation; half of them have up to 3 controls, open or not. */
export function randomReversible(random, numQubits) {
  const qubits = random.shuffle(range(numQubits));
  const operands = (numTargets) => {
    const numControls = random.integer(2) * (1 + random.integer(3));
    const controls = qubits.slice(numTargets, numTargets + numControls);
    return {
      targets: qubits.slice(0, numTargets),
      controls: controls.map((qubit) => ({ qubit, value: random.integer(3) ? 1 : 0 })),
    };
  };
  const choice = random.uniform();
  if (choice < 0.12) {
    const width = 1 + random.integer(Math.min(numQubits, 4));
    return { kind: "unitary", name: "unitary", matrix: randomUnitary(random, width), ...operands(width) };
  }
  if (choice < 0.24) {
    const letters = range(1 + random.integer(numQubits)).map(() => pick(random, "IXYZ"));
    return { kind: "exp-pauli", angle: randomAngle(random), word: letters.join(""), ...operands(letters.length) };
  }
  const fitting = Object.entries(gates).filter(([, { numTargets }]) => numTargets <= numQubits);
  const [name, { numAngles, numTargets }] = pick(random, fitting);
  return { kind: "gate", name, angles: range(numAngles).map(() => randomAngle(random)), ...operands(numTargets) };
}

function randomCondition(random, numBits, depth) {
  const kind = pick(random, depth ? ["equal", "less", "not", "and", "or", "xor"] : ["equal", "less"]);
  const operand = () => randomCondition(random, numBits, depth - 1);
  if (kind === "not") return { kind, operand: operand() };
  if (kind !== "equal" && kind !== "less") return { kind, left: operand(), right: operand() };
  const bits = random.shuffle(range(numBits)).slice(0, 1 + random.integer(2));
  return { kind, bits, value: BigInt(random.integer(2 ** bits.length)) };
}

function randomFeedback(random, numQubits, turn) {
  const [qubit, bit] = [random.integer(numQubits), random.integer(numQubits)];
  const measure = { kind: "measure", basis: pick(random, "xyz"), qubit, bit };
  const reset = { kind: "reset", qubit };
  const some = () => range(random.integer(3)).map(() => randomReversible(random, numQubits));
  if (turn % 4 === 0) return measure;
  if (turn % 4 === 1) return reset;
  if (turn % 4 === 2) {
    return {
      kind: "if",
      condition: randomCondition(random, numQubits, 2),
      body: [...some(), measure],
      otherwise: some(),
    };
  }
  const tilt = { kind: "gate", name: "ry", angles: [0.6], targets: [qubit], controls: [] };
  const condition = { kind: "equal", bits: [bit], value: 1n };
  return { kind: "while", condition, body: [reset, tilt, { ...measure, basis: "z" }] };
}

/**
 * A seeded circuit of `length` reversible operations, after an `initialize` on some qubits (in half of the circuits)
 * and a layer of rotations, with a barrier among them.
 *
 * `feedback` is how many measurements, resets, ifs and whiles are mixed in; 4 gives one of each. With any, or with
 * `measure`, the circuit has a bit for each qubit, and `measure` ends it by measuring each qubit into its bit.
 */
export function randomCircuit({ numQubits, length = 30, seed, feedback = 0, measure = false }) {
  const random = new Random(seed);
  const operations = range(length).map(() => randomReversible(random, numQubits));
  const insert = (operation) => operations.splice(random.integer(operations.length + 1), 0, operation);
  insert({ kind: "barrier", targets: range(numQubits) });
  for (const turn of range(feedback)) insert(randomFeedback(random, numQubits, turn));
  for (const qubit of range(numQubits)) {
    const angles = range(3).map(() => randomAngle(random));
    operations.unshift({ kind: "gate", name: "u", angles, targets: [qubit], controls: [] });
    if (measure) operations.push({ kind: "measure", basis: pick(random, "zzxy"), qubit, bit: qubit });
  }
  if (random.integer(2)) {
    const targets = random.shuffle(range(numQubits)).slice(0, 1 + random.integer(Math.min(numQubits, 4)));
    operations.unshift({ kind: "initialize", amplitudes: randomAmplitudes(random, targets.length), targets });
  }
  return new Circuit({ numQubits, numBits: measure || feedback ? numQubits : 0, operations });
}
