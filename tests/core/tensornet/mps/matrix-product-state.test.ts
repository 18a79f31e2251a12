import { boson, defineOperator, fermion, op, spin, Tensor } from "ketwork";
import { MatrixProductState, tensorQr, tensorSvd } from "ketwork/tensornet";
import { describe, expect, test } from "vitest";
import { Random } from "../../../../core/math/random.js";
import { adjoint, matrixFrom, multiply, weightedSum } from "../../../support/dense.js";
import {
  applyDense,
  denseDensity,
  denseInner,
  denseOfMpo,
  denseOfTensors,
  normalized,
  randomChain,
  randomTensor,
  range,
  sizeOf,
  valueOn,
} from "../../../support/dense-modes.js";
import { expectClose, expectCountsFollow } from "../../../support/expectations.js";
import { failure } from "../../../support/failure.js";

const parts = ({ re, im }) => [re, im];
const identity = (size) => matrixFrom(size, size, (row, column) => Number(row === column)).data;

function randomState(random, dimensions, options) {
  const tensors = randomChain(
    random,
    dimensions.map((levels) => [levels]),
  );
  return { state: MatrixProductState.fromTensors(tensors, options), vector: denseOfTensors(tensors), tensors };
}

function randomGate(random, dimensions, isUnitary) {
  const modes = random.shuffle(range(dimensions.length)).slice(0, 1 + random.integer(3));
  const size = sizeOf(modes.map((mode) => dimensions[mode]));
  const matrix = randomTensor(random, [size, size]);
  return { modes, matrix: isUnitary ? tensorQr("ab->ax,xb", matrix).q : matrix };
}

function expectHolds(state, vector, member = 0) {
  expectClose(state.toTensor(member).data, vector, 1e-11 * Math.sqrt(denseInner(vector, vector)[0]));
}

describe.each(range(12))("against a dense vector, seed %i", (seed) => {
  const dimensions = range(1 + (seed % 6)).map((mode) => 1 + ((seed + 3 * mode * mode + mode) % 4));

  test("gates, unitary or not, in one call or in many", () => {
    const random = new Random(seed);
    const { state, vector } = randomState(random, dimensions);
    const gates = range(24).map(() => randomGate(random, dimensions, seed % 2 === 0 || random.integer(5) > 0));
    const expected = gates.reduce((before, gate) => applyDense(before, dimensions, gate), vector);
    expectHolds(state.clone().applyGates(gates), expected);
    for (const gate of gates) state.applyGates([gate]);
    expectHolds(state, expected);
    expect(state.squaredNorm()[0] / denseInner(expected, expected)[0]).toBeCloseTo(1, 10);
    expect(state.discardedWeight()[0]).toBeLessThan(1e-20);
  });

  test("an MPO on any run of modes", () => {
    const random = new Random(seed);
    const { state, vector } = randomState(random, dimensions);
    const firstMode = random.integer(dimensions.length);
    const modes = range(dimensions.length).slice(firstMode, firstMode + 1 + random.integer(4));
    const mpo = randomChain(
      random,
      modes.map((mode) => [dimensions[mode], dimensions[mode]]),
    );
    state.canonicalize(random.integer(dimensions.length)).applyMpo(mpo, { firstMode });
    expectHolds(state, applyDense(vector, dimensions, { matrix: denseOfMpo(mpo), modes: modes.reverse() }));
  });

  test("marginals, density matrices and samples, in any order of modes", () => {
    const random = new Random(seed);
    const { state, vector } = randomState(random, dimensions);
    const modes = random.shuffle(range(dimensions.length)).slice(0, 3);
    const density = denseDensity(vector, dimensions, modes);
    const chances = range(density.shape[0]).map((value) => density.at([value, value]).re);
    expectClose(state.reducedDensityMatrix(modes).data, density.data);
    expectClose(state.truncate().probabilities(modes), chances);
    const extents = modes.map((mode) => dimensions[mode]);
    for (const shots of [40, 100_000]) {
      const outcomes = state.sample({ modes, shots, seed });
      const counts = outcomes.map(({ levels, count }) => [valueOn(levels, range(modes.length), extents), count]);
      expectCountsFollow(Object.fromEntries(counts), { ...chances }, shots);
    }
    expectHolds(state, vector);
  });

  test("canonical form has isometries on both sides of the centre", () => {
    const random = new Random(seed);
    const { state, vector, tensors } = randomState(random, dimensions);
    expect(state.tensors()).toEqual(tensors);
    for (const centre of random.shuffle(range(dimensions.length))) {
      const canonical = state.canonicalize(centre).tensors();
      for (const [mode, tensor] of canonical.entries()) {
        const [left, levels, right] = tensor.shape;
        const [tall, wide] = [tensor.reshape([left * levels, right]), tensor.reshape([left, levels * right])];
        if (mode < centre) expectClose(multiply(adjoint(tall), tall).data, identity(right));
        if (mode > centre) expectClose(multiply(wide, adjoint(wide)).data, identity(left));
      }
      expectClose(denseOfTensors(canonical), vector, 1e-9);
    }
  });

  test("amplitudes go in and come out", () => {
    const amplitudes = randomTensor(new Random(seed), [sizeOf(dimensions)]);
    const state = MatrixProductState.fromAmplitudes(dimensions, amplitudes);
    expectHolds(state, amplitudes.data);
    expectClose(parts(state.amplitude(dimensions.map((levels) => levels - 1))[0]), amplitudes.data.slice(-2));
  });
});

test("members of a batch keep their own tensors, factors and gates", () => {
  const random = new Random(5);
  const dimensions = [3, 2, 4];
  const [a, b, c] = range(3).map(() => randomState(random, dimensions));
  const gate = randomGate(random, dimensions, false);
  const batch = MatrixProductState.fromTensors(a.tensors, { batchSize: 2 }).setTensors(b.tensors, 1);
  const other = MatrixProductState.fromTensors(c.tensors, { batchSize: 2 });
  batch
    .scale([{ re: 0.5, im: -2 }, 3])
    .accumulate(other, [-1, { re: 0, im: 1 }])
    .applyGates([gate], { member: 1 });
  const tensorOf = ({ vector }) => Tensor.complex([24], vector);
  const expected = [
    weightedSum([0.5, -2, tensorOf(a)], [-1, 0, tensorOf(c)]).data,
    applyDense(weightedSum([3, 0, tensorOf(b)], [0, 1, tensorOf(c)]).data, dimensions, gate),
  ];
  for (const [member, vector] of expected.entries()) {
    expectHolds(batch, vector, member);
    expectClose(parts(batch.innerProduct(other)[member]), denseInner(vector, c.vector), 1e-9);
    expectClose(parts(batch.trace()[member]), denseInner(vector, vector), 1e-8);
  }
  expectClose(batch.normalize().squaredNorm(), [1, 1]);
  expect(other.accumulate(other).bondDimensions()).toEqual(c.state.truncate().bondDimensions());
  expectHolds(
    other,
    c.vector.map((part) => 2 * part),
  );
});

test("expectations take bosons, fermions, matrices on two modes and parameters", () => {
  const random = new Random(8);
  const dimensions = [2, 3, 2, 4, 2];
  const { state, vector } = randomState(random, dimensions);
  const coupling = defineOperator({ dimensions: [4, 3], matrix: randomTensor(random, [12, 12]) });
  const operator = op`0.5 + ${({ g }) => g} Y2 ${boson.create(1)} + ${boson.number(3)} ${boson.annihilate(3)}`
    .add(fermion.create(0).mul(fermion.annihilate(4)))
    .add(coupling(3, 1).mul(boson.annihilate(1)));
  const unit = normalized(vector);
  const image = multiply(operator.toMatrix(dimensions, { g: 0.3 }), Tensor.complex([96, 1], unit));
  expectClose(parts(state.expectation(operator, { parameters: { g: 0.3 } })[0]), denseInner(unit, image.data));
});

describe("truncation", () => {
  const dimensions = [4, 4, 4];
  const amplitudes = randomTensor(new Random(1), [64]);

  test("keeps the largest Schmidt values and the norm, and reports the rest", () => {
    const state = MatrixProductState.fromAmplitudes([8, 8], amplitudes);
    const { values, discardedWeight } = tensorSvd("ab->ax,xb", amplitudes.reshape([8, 8]), {
      maxBond: 3,
      normalization: "l2",
    });
    const [before] = state.squaredNorm();
    state.truncate({ maxBond: 3 });
    expectClose(state.schmidtValues(0), values);
    expectClose([...state.discardedWeight(), ...state.squaredNorm()], [discardedWeight, before]);
  });

  test("by cutoff never passes it, and leaves at least one value", () => {
    const state = MatrixProductState.fromAmplitudes([8, 8], amplitudes);
    const [discarded] = state.clone().truncate({ cutoff: 0.1 }).discardedWeight();
    expect(discarded).toBeGreaterThan(0.02);
    expect(discarded).toBeLessThanOrEqual(0.1);
    expect(state.truncate({ cutoff: 0.999 }).bondDimensions()).toEqual([1]);
  });

  test("gives the expectations of the truncated state", () => {
    const state = MatrixProductState.fromAmplitudes(dimensions, amplitudes, { maxBond: 2 });
    expect(state.bondDimensions()).toEqual([2, 2]);
    expectClose(state.reducedDensityMatrix([1]).data, denseDensity(state.toTensor().data, dimensions, [1]).data);
  });

  test.each([1e-160, 1e160])("does not depend on a scale of %d", (scale) => {
    const scaled = Tensor.complex(
      [64],
      amplitudes.data.map((part) => scale * part),
    );
    const [plain, other] = [amplitudes, scaled].map((vector) =>
      MatrixProductState.fromAmplitudes(dimensions, vector, { cutoff: 0.2 }),
    );
    expectClose(
      other.toTensor().data.map((part) => part / scale),
      plain.toTensor().data,
    );
  });
});

test("a long chain whose norm is beyond a double can still be normalized", () => {
  for (const entry of [1e-3, 1e3]) {
    const state = MatrixProductState.fromTensors(range(500).map(() => Tensor.real([1, 2, 1], [3 * entry, 4 * entry])));
    expectClose(state.normalize().probabilities([250]), [9 / 25, 16 / 25]);
  }
});

test("a zero state has a norm and amplitudes, but no probabilities", () => {
  const lowering = {
    matrix: [
      [0, 1],
      [0, 0],
    ],
    modes: [1],
  };
  const state = new MatrixProductState([2, 2, 2]).applyGates([lowering]).truncate();
  expect([state.squaredNorm(), state.bondDimensions()]).toEqual([[0], [1, 1]]);
  expectClose(state.toTensor().data, new Float64Array(16));
  for (const read of [() => state.sample(), () => state.normalize(), () => state.expectation(spin.z(0))]) {
    expect(read).toThrow(failure("INVALID_ARGUMENT", /zero/));
  }
  expect(state.accumulate(new MatrixProductState([2, 2, 2]), 2).squaredNorm()[0]).toBeCloseTo(4, 12);
});

test("measuring one mode of a GHZ state of qutrits fixes the others", () => {
  const ghz = range(27).map((index) => Number(index % 13 === 0));
  const state = MatrixProductState.fromAmplitudes([3, 3, 3], ghz, { batchSize: 30 });
  const levels = state.measure(1, { seed: 4 });
  expect(new Set(levels).size).toBe(3);
  for (const [member, level] of levels.entries()) {
    expect(state.sample({ member, shots: 9 })).toEqual([{ levels: [level, level, level], count: 9 }]);
  }
  expectClose(
    state.squaredNorm(),
    levels.map(() => 1),
  );
});

test("levels above 255 are sampled, and end tensors may leave out their outer bonds", () => {
  expect(new MatrixProductState([300, 2], { levels: [299, 1] }).sample({ shots: 3 })).toEqual([
    { levels: [299, 1], count: 3 },
  ]);
  const state = MatrixProductState.fromTensors([Tensor.real([2, 1], [1, 2]), Tensor.real([1, 3], [1, 0, 5])]);
  expectClose(state.toTensor().data, [1, 0, 2, 0, 0, 0, 0, 0, 5, 0, 10, 0]);
});

describe("the Async forms", () => {
  const dimensions = range(12).map(() => 2);
  const random = new Random(3);
  const gates = range(60).map(() => randomGate(random, dimensions, true));

  test("give what the plain forms give", async () => {
    const mpo = randomChain(random, [
      [2, 2],
      [2, 2],
    ]);
    const plain = new MatrixProductState(dimensions).applyGates(gates).applyMpo(mpo).truncate({ maxBond: 9 });
    const state = new MatrixProductState(dimensions);
    const reports = [];
    await state.applyGatesAsync(gates, { onProgress: (fraction) => reports.push(fraction) });
    await state.applyMpoAsync(mpo);
    await state.truncateAsync({ maxBond: 9 });
    expect(reports.at(-1)).toBe(1);
    expect(await state.expectationAsync(op`X3 Y7`)).toEqual(plain.expectation(op`X3 Y7`));
    expect(await state.sampleAsync({ seed: 0 })).toEqual(plain.sample({ seed: 0 }));
  });

  test("hold the state meanwhile, and leave it as it was if they are aborted", async () => {
    const state = new MatrixProductState(dimensions);
    const controller = new AbortController();
    const job = state.applyGatesAsync(gates, { signal: controller.signal });
    expect(() => state.squaredNorm()).toThrow(failure("BUSY"));
    await new Promise(setImmediate);
    controller.abort();
    await expect(job).rejects.toEqual(failure("ABORTED"));
    expect(state.amplitude(dimensions.map(() => 0))).toEqual([{ re: 1, im: 0 }]);
    state.dispose();
    expect(() => state.tensors()).toThrow(failure("DISPOSED"));
  });
});

const qutrits = () => new MatrixProductState([3, 3]);

test.each([
  [() => new MatrixProductState([]), "INVALID_ARGUMENT", /one or more dimensions/],
  [() => new MatrixProductState([2, 0.5]), "INVALID_ARGUMENT", /mode 1 has 0.5/],
  [() => new MatrixProductState([2], { levels: [2] }), "INVALID_ARGUMENT", /level of mode 0 2/],
  [() => new MatrixProductState([2], { maxbond: 2 }), "INVALID_OPTION", /maxBond/],
  [() => new MatrixProductState([2], { cutoff: 1 }), "INVALID_OPTION", /cutoff/],
  [() => new MatrixProductState(new Array(99).fill(2), { batchSize: 60_000 }), "LIMIT_EXCEEDED", /members/],
  [
    () => MatrixProductState.fromTensors([Tensor.real([2, 3]), Tensor.real([2, 2])]),
    "INVALID_ARGUMENT",
    /left bond of 3/,
  ],
  [() => MatrixProductState.fromAmplitudes([2], [1, Number.NaN]), "INVALID_ARGUMENT", /NaN/],
  [() => qutrits().applyGates([{ matrix: [[1]], modes: [0] }]), "INVALID_ARGUMENT", /Gate 0 needs a 3 x 3/],
  [() => qutrits().applyGates([{ matrix: [[1]], modes: [1, 1] }]), "INVALID_ARGUMENT", /mode 1 twice/],
  [() => qutrits().applyMpo([Tensor.real([1, 2, 2, 1])]), "INVALID_ARGUMENT", /2 levels for mode 0, which has 3/],
  [() => qutrits().applyMpo([Tensor.real([1, 3, 3, 1])], { firstMode: 2 }), "INVALID_ARGUMENT", /reaches mode 2/],
  [() => qutrits().innerProduct(new MatrixProductState([3, 2])), "INVALID_ARGUMENT", /mode 1/],
  [() => qutrits().scale([1, 2]), "INVALID_ARGUMENT", /each of 1 members/],
  [() => qutrits().tensors(1), "INVALID_ARGUMENT", /member 1/],
  [() => qutrits().expectation(spin.z(0)), "INVALID_ARGUMENT", /dimension 2/],
  [() => new MatrixProductState(new Array(40).fill(2)).toTensor(), "LIMIT_EXCEEDED", /2\^30/],
  [() => new MatrixProductState(new Array(50).fill(2)).probabilities(range(50)), "OUT_OF_MEMORY", /fewer modes/],
])("bad input %# is refused", (call, code, message) => expect(call).toThrow(failure(code, message)));
