import { Circuit } from "../../../core/circuits/circuit.js";
import { Random } from "../../../core/math/random.js";
import { randomAmplitudes, randomCircuit, randomUnitary } from "../../support/random-circuits.js";
import { gate } from "../../support/reference-backend.js";

const range = (length) => Array.from({ length }, (_, n) => n);
const on = (...qubits) => qubits.map((qubit) => ({ qubit, value: 1 }));
const angle = (random) => (random.uniform() - 0.5) * 12;
const pick = (random, items) => items[random.integer(items.length)];
const turn = (random, qubit) => gate("u", [qubit], [angle(random), angle(random), angle(random)]);

/** A family whose circuit is `count` draws of `draw(random, shuffled qubits)`. */
function drawn(count, draw) {
  return (numQubits, seed) => {
    const random = new Random(seed);
    const operations = range(count).flatMap(() => draw(random, random.shuffle(range(numQubits))));
    return new Circuit({ numQubits, operations });
  };
}

/** Seeded circuits, each family aimed at one part of the planner. All but `mixed` need at least three qubits. */
export const families = {
  mixed: (numQubits, seed) => randomCircuit({ numQubits, length: 50, seed }),

  brickwork(numQubits, seed) {
    const random = new Random(seed);
    const layer = (offset) => [
      ...range(numQubits).map((qubit) => turn(random, qubit)),
      ...range(numQubits - 1)
        .filter((qubit) => qubit % 2 === offset % 2)
        .map((qubit) => gate(pick(random, "zx"), [qubit + 1], [], on(qubit))),
    ];
    return new Circuit({ numQubits, operations: range(4).flatMap(layer) });
  },

  fourier(numQubits, seed) {
    const random = new Random(seed);
    const operations = range(numQubits).map((qubit) => turn(random, qubit));
    for (const target of range(numQubits).reverse()) {
      operations.push(gate("h", [target]));
      for (const other of range(target)) operations.push(gate("p", [target], [angle(random)], on(other)));
    }
    for (const qubit of range(numQubits >> 1)) operations.push(gate("swap", [qubit, numQubits - 1 - qubit]));
    return new Circuit({ numQubits, operations });
  },

  /** Mostly permutations and phases, so most amplitudes stay zero. */
  reversible: drawn(70, (random, [a, b, c]) =>
    pick(random, [
      gate(pick(random, ["x", "x", "y", "t", "s"]), [a]),
      gate(random.integer(3) ? "x" : "h", [a]),
      gate("x", [a], [], on(b)),
      gate("x", [a], [], [...on(b), { qubit: c, value: 0 }]),
      gate("swap", [a, b], [], random.integer(2) ? on(c) : []),
      gate("z", [a], [], on(b)),
    ]),
  ),

  /** Runs on one pair, which merge into a diagonal, a swap or a dense matrix. */
  pairs: drawn(14, (random, [a, b]) => {
    const cx = gate("x", [b], [], on(a));
    return pick(random, [
      [turn(random, a), cx, gate("rz", [b], [angle(random)]), cx],
      [turn(random, b), cx, gate("x", [a], [], on(b)), cx],
      [cx, turn(random, a), cx, turn(random, b), cx, turn(random, a), cx],
    ]);
  }),

  /** Rotations at and near the angles where a tangent is zero or infinite. */
  singular: drawn(35, (random, [a, b]) => {
    const near = pick(random, [0, Math.PI, -Math.PI, Math.PI / 2]) + pick(random, [0, 1e-12, 1e-7, 1e-3, 0.009, 0.02]);
    const rotation = pick(random, [gate("ry", [a], [near]), gate("u", [a], [near, angle(random), angle(random)])]);
    return [rotation, gate("p", [a], [angle(random)], on(b))];
  }),

  /** Gates at and over the widths that fit a tile or a phase table. */
  wide(numQubits, seed) {
    const random = new Random(seed);
    const [fresh, ...others] = [range(numQubits).slice(-2), ...range(numQubits - 2)];
    const operations = others.map((qubit) => turn(random, qubit));
    operations.push({ kind: "initialize", amplitudes: randomAmplitudes(random, 2), targets: fresh.reverse() });
    for (const width of numQubits > 14 ? [5] : [5, 6]) {
      const qubits = random.shuffle(range(numQubits));
      const targets = qubits.slice(0, width);
      const controls = on(...qubits.slice(width, width + random.integer(2)));
      operations.push({
        kind: "unitary",
        name: "big",
        matrix: randomUnitary(random, targets.length),
        targets,
        controls,
      });
      operations.push(gate("z", [qubits[0]], [], on(...qubits.slice(1, width + 2))), turn(random, qubits[1]));
      operations.push(gate("gphase", [], [angle(random)], on(...qubits.slice(0, width + 2))));
      for (const letters of ["Z", "XY", "ZZZZXY"]) {
        const word = qubits.map(() => pick(random, letters)).join("");
        operations.push(gate("x", [qubits[2]]));
        operations.push({ kind: "exp-pauli", angle: angle(random), word, targets: qubits, controls: [] });
      }
    }
    return new Circuit({ numQubits, operations });
  },
};
