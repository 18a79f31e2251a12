import { kernel, op, sample, Tensor } from "ketwork";
import { MatrixProductState, tensorQr } from "ketwork/tensornet";
import { test } from "vitest";
import { Random } from "../../../core/math/random.js";
import { randomChain, randomTensor } from "../../support/dense-modes.js";
import { expectFlatMemory } from "../../support/flat-memory.js";
import { fuzzBindings } from "../../support/fuzz/bindings.js";
import { fuzzParser } from "../../support/fuzz/parser.js";

const random = new Random(1);
const tensors = randomChain(random, [[2], [3], [2]]);
const mpo = randomChain(random, [
  [3, 3],
  [2, 2],
]);
const gates = [{ matrix: randomTensor(random, [4, 4]), modes: [2, 0] }];

const growing = kernel((k) => {
  const q = k.qubits(3);
  k.h(q[0]);
  k.control([q[0]], () => k.expPauli(0.3, [q[2], q[1]], "XY"));
  k.measure(q[1]);
  k.x(k.qubit());
});

const scenarios = [
  () => sample(growing(), { backend: { name: "mps", maxBond: 2 }, shots: 5, seed: 1 }),
  () => MatrixProductState.fromAmplitudes([2, 2], [1, 2, 3, 4]).clone().discardedWeight(),
  () => MatrixProductState.fromTensors(tensors).applyGates(gates).applyMpo(mpo, { firstMode: 1 }).tensors(),
  () => {
    const state = MatrixProductState.fromTensors(tensors);
    state
      .accumulate(new MatrixProductState([2, 3, 2]), 2)
      .scale(3)
      .canonicalize(1)
      .normalize();
    return [state.innerProduct(state), state.bondDimensions(), state.schmidtValues(1)];
  },
  () => {
    const state = MatrixProductState.fromTensors(tensors);
    state.expectation(op`X0 Y2 + Z2`);
    state.reducedDensityMatrix([2, 0]);
    return [state.amplitude([1, 2, 0]), state.toTensor(), state.sample({ shots: 9, seed: 1 })];
  },
];

test("the bindings give a result or a KetworkError", () => fuzzBindings("mps", scenarios, { rounds: 1000 }));

test("an expression to split by gives a result or a KetworkError", () =>
  fuzzParser((text) => tensorQr(text, Tensor.real([2, 1, 2])), ["abc->ax,xbc", "ijk -> kxi, jx"], { rounds: 500 }));

test("10,000 states, made and dropped, leave memory flat", () =>
  expectFlatMemory(() => new MatrixProductState([256, 256])));
