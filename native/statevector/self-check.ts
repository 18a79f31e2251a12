import { type GateName, gates, type StateOperation } from "../../core/circuits/index.js";
import { range } from "../../core/math/index.js";
import type { PauliWords } from "../../core/operators/index.js";
import { encodeGates } from "./encode.js";
import type { Engine } from "./engine.js";

/** Two tiles in single precision, and four in double. */
const NUM_QUBITS = 13;
const LAST = NUM_QUBITS - 1;
const MEASURED = [LAST, 1];
const SHOTS = 4000;

/** X0 Y5, Z1 Z12 and Y12. */
const WORDS: PauliWords = {
  offsets: Uint32Array.of(0, 2, 4, 5),
  qubits: Uint32Array.of(0, 5, 1, LAST, LAST),
  letters: Uint8Array.of(1, 3, 2, 2, 3),
};

function gate(name: GateName, targets: number[], control?: number): StateOperation {
  const angles = Array.from({ length: gates[name].numAngles }, (_, n) => 0.5 + 0.7 * n + 0.1 * targets[0]);
  return { kind: "gate", name, angles, targets, controls: control === undefined ? [] : [{ qubit: control, value: 1 }] };
}

/** It has every kind of step that a tile can take. */
function probeCircuit(): StateOperation[] {
  const qubits = range(NUM_QUBITS);
  return [
    ...qubits.map((qubit) => gate("u", [qubit])),
    ...qubits.map((qubit) => gate("p", [qubit], (qubit + 5) % NUM_QUBITS)),
    gate("ry", [LAST], 2),
    gate("swap", [3, 9], LAST),
    { kind: "exp-pauli", angle: 0.4, word: "XYZX", targets: [0, 6, 8, 11], controls: [] },
  ];
}

type Readings = Record<"amplitudes" | "probabilities" | "expectations" | "frequencies", ArrayLike<number>>;

function takeReadings(engine: Engine, isSingle: boolean): Readings {
  const state = engine.createState(NUM_QUBITS, isSingle);
  try {
    engine.apply(state, encodeGates(probeCircuit()));
    const { rows, counts } = engine.sample(state, MEASURED, SHOTS, 0);
    const frequencies = new Float64Array(2 ** MEASURED.length);
    for (const [n, count] of counts.entries()) frequencies[rows[n]] += count / SHOTS;
    return {
      amplitudes: engine.read(state, 0, 2 ** NUM_QUBITS),
      probabilities: engine.probabilities(state, MEASURED),
      expectations: engine.expectations(state, engine.createObservable(WORDS)),
      frequencies,
    };
  } finally {
    engine.disposeState(state);
  }
}

/** It is NaN if either has a NaN. */
function largestDifference(left: ArrayLike<number>, right: ArrayLike<number>): number {
  let largest = 0;
  for (let n = 0; n < right.length; n++) largest = Math.max(largest, Math.abs(left[n] - right[n]));
  return largest;
}

/** `true`, or how the engine's answers on one small circuit differ from those of the trusted one. */
export function compareEngines(engine: Engine, trusted: Engine): true | string {
  const expected = takeReadings(trusted, false);
  expected.frequencies = expected.probabilities;
  for (const precision of ["double", "single"]) {
    const actual = takeReadings(engine, precision === "single");
    const rounding = precision === "single" ? 1e-5 : 1e-12;
    for (const name of ["amplitudes", "probabilities", "expectations", "frequencies"] as const) {
      const difference = largestDifference(actual[name], expected[name]);
      if (difference <= (name === "frequencies" ? 3 / Math.sqrt(SHOTS) : rounding)) continue;
      return `its ${name} in ${precision} precision are ${difference.toPrecision(2)} away from the CPU's.`;
    }
  }
  return true;
}
