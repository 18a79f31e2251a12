import { BatchedStateVector, StateVectorUpdater } from "ketwork/statevector";
import { describe, expect, test } from "vitest";
import * as naive from "./naive.js";
import { stateProperties } from "./state-properties.js";
import { Trial } from "./trial.js";

const { interleave, spelt, upTo } = naive;
const TYPES = ["dense", "diagonal", "anti-diagonal"];

function randomBatch(t) {
  const members = upTo(3).map(() => naive.normalize(t.entries(t.psi.length)));
  return {
    members,
    batch: new BatchedStateVector(t.numQubits, 3, t.storage).setAmplitudes(interleave(members.flat())),
  };
}

/** Two operators that keep or flip a qubit, with lopsided weights and phases. */
function randomKraus(t) {
  const [a, b] = naive.normalize(t.entries(2));
  const [c, d] = naive.normalize(t.entries(2));
  const zero = [0, 0];
  const turn = ([x, y]) => [
    naive.sum(naive.scale([x, y], Math.SQRT1_2)),
    naive.times([0, Math.SQRT1_2], naive.sum([x, naive.scale([y], -1)[0]])),
  ];
  const rows = t.pick([(row) => row, turn]);
  return [
    [...rows([a, zero]), ...rows([zero, c])],
    [...rows([zero, d]), ...rows([b, zero])],
  ];
}

const furtherProperties = {
  "applies chosen matrices to a batch"(t) {
    const { members, batch } = randomBatch(t);
    const { targets, controlled } = t.qubits(2);
    const { format } = t.matrix(targets, t.pick(TYPES));
    const matrices = upTo(3).map(() => t.matrix(targets, format.type).entries);
    const indices = t.pick([undefined, [2, 0, 2]]);
    const options = { ...format, ...controlled };
    batch.applyMatrices(t.pick([matrices.map(interleave), interleave(matrices.flat())]), targets, {
      ...options,
      indices,
    });
    batch.applyMatrix(interleave(matrices[1]), targets, options);
    const once = members.map((psi, n) => naive.applyMatrix(psi, matrices[indices?.[n] ?? n], targets, options));
    t.expectState(
      once.flatMap((psi) => naive.applyMatrix(psi, matrices[1], targets, options)),
      batch,
    );
  },
  "reads out and measures a batch"(t) {
    const { members, batch } = randomBatch(t);
    const { targets, mask } = t.qubits(2);
    const masks = members.map(() => ({ ...mask, value: t.random.integer(2 ** mask.qubits.length) }));
    const sums = batch.probabilities(targets, { mask: { ...mask, value: masks.map(({ value }) => value) } });
    t.expectClose(
      sums,
      members.flatMap((psi, n) => naive.marginal(psi, targets, masks[n])),
    );
    const matrices = upTo(2).map(() => t.entries(4 ** targets.length));
    const values = members.flatMap((psi) =>
      matrices.flatMap((matrix) => naive.inner(psi, naive.applyMatrix(psi, matrix, targets))),
    );
    t.expectClose(batch.expectations(matrices.map(interleave), targets), values);

    const randoms = members.map(() => t.random.uniform());
    const outcomes = members.map((psi, n) => spelt(naive.drawIndex(psi, randoms[n]), targets));
    const kept = members.map((psi, n) =>
      naive.normalize(naive.project(psi, (index) => spelt(index, targets) === outcomes[n])),
    );
    const twin = batch.clone();
    twin.collapse(targets, outcomes);
    expect([...batch.measure(targets, { randoms })]).toEqual(outcomes);
    t.expectClose(batch.amplitudes({ member: 1 }), kept[1].flat());
    t.expectState(kept.flat(), twin);
    t.expectClose(batch.innerProducts(twin), [1, 0, 1, 0, 1, 0]);
  },
  "runs a queue of matrices and channels"(t) {
    const updater = new StateVectorUpdater();
    const [randoms, choices] = [[], []];
    let { psi } = t;
    for (let round = 0; round < 2; round++) {
      const { targets, controlled } = t.qubits(2);
      const { entries, format } = t.matrix(targets, t.pick(TYPES));
      updater.enqueueMatrix(interleave(entries), targets, { ...format, ...controlled });
      psi = naive.applyMatrix(psi, entries, targets, { ...format, ...controlled });

      const [first, second] = [t.random.uniform(), t.random.uniform()];
      const phases = upTo(2).map(() => upTo(2 ** targets.length).map(() => naive.normalize(t.entries(1))[0]));
      updater.enqueueUnitaryChannel(phases.map(interleave), [0.3, 0.4], targets, { type: "anti-diagonal" });
      const drawn = [0.3, 0.7].findIndex((limit) => first < limit);
      if (drawn >= 0) psi = naive.applyMatrix(psi, phases[drawn], targets, { type: "anti-diagonal" });

      const kraus = randomKraus(t);
      updater.enqueueKrausChannel(kraus.map(interleave), [targets[0]]);
      const branches = kraus.map((matrix) => naive.applyMatrix(psi, matrix, [targets[0]]));
      const taken = Number(second * naive.squaredNorm(psi) >= naive.squaredNorm(branches[0]));
      psi = naive.normalize(branches[taken]);
      randoms.push(first, second);
      choices.push(drawn, taken);
    }
    t.state.permuteIndexBits(t.qubits(3).targets);
    expect(updater.apply(t.state, { randoms })).toEqual(choices);
    t.expectState(psi);
  },
};

/** Compares every operation with a naive reference, `runs` times at each width and in both precisions. */
export function stateVectorSuite({ device, widths, runs, slicing }) {
  // A batch cannot be in slices.
  const properties = Object.entries({ ...stateProperties, ...furtherProperties }).filter(
    ([name]) => !(slicing && name.endsWith("a batch")),
  );
  const settings = widths.flatMap((numQubits) => ["double", "single"].map((precision) => [numQubits, precision]));
  describe.each(settings)(`on ${device}, a state of %i qubits in %s precision`, (numQubits, precision) => {
    for (const [index, [name, property]] of properties.entries()) {
      test(name, () => {
        for (let run = 0; run < runs; run++) {
          const seed = 1e6 * numQubits + 1e4 * index + (precision === "single" ? 1001 : 0) + run;
          const trial = new Trial(numQubits, { device, precision, ...slicing }, seed);
          expect(trial.state.device).toBe(device);
          property(trial);
          trial.state.dispose();
        }
      });
    }
  });
}
