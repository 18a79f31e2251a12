import { expect } from "vitest";
import * as naive from "./naive.js";

const { interleave, respelt, spelt, upTo } = naive;

const appliesMatrix = (type, mostTargets) => (t) => {
  const { targets, controlled } = t.qubits(mostTargets);
  const { entries, format } = t.matrix(targets, type);
  t.state.applyMatrix(interleave(entries), targets, { ...format, ...controlled });
  t.expectState(naive.applyMatrix(t.psi, entries, targets, { ...format, ...controlled }));
};

export const stateProperties = {
  "starts in each named state"(t) {
    const last = t.psi.length - 1;
    const supports = {
      w: (n) => Number.isInteger(Math.log2(n)),
      uniform: () => true,
      ghz: (n) => n % last === 0,
      zero: (n) => n === 0,
    };
    for (const [kind, has] of Object.entries(supports)) {
      t.expectState(naive.normalize(t.psi.map((_, n) => [Number(has(n)), 0])), t.state.initialize(kind));
    }
  },
  "applies a dense matrix": appliesMatrix("dense", 5),
  "applies a diagonal matrix": appliesMatrix("diagonal", 20),
  "applies an anti-diagonal matrix": appliesMatrix("anti-diagonal", 20),
  "applies a Pauli rotation"(t) {
    const { targets, controlled } = t.qubits(7);
    const word = targets.map(() => t.pick("IXYZ")).join("");
    const angle = 7 * t.random.uniform();
    const turned = naive.applyPaulis(t.psi, word, targets);
    const acts = (n) =>
      controlled.controls.every((qubit, place) => ((n >> qubit) & 1) === controlled.controlValues[place]);
    const rotate = (n) =>
      naive.sum([naive.times([Math.cos(angle), 0], t.psi[n]), naive.times([0, Math.sin(angle)], turned[n])]);
    t.state.applyPauliRotation(angle, targets, word, controlled);
    t.expectState(t.psi.map((entry, n) => (acts(n) ? rotate(n) : entry)));
  },
  "applies a generalized permutation, and its adjoint"(t) {
    const { targets, controlled } = t.qubits(20);
    const table = t.random.shuffle(upTo(2 ** targets.length));
    const phases = table.map(() => naive.normalize(t.entries(1))[0]);
    const options = { diagonal: interleave(phases), ...controlled };
    t.state.applyPermutation(table, targets, options);
    t.expectState(naive.applyRows(t.psi, (row) => [[table[row], phases[row]]], targets, controlled));
    t.expectState(t.psi, t.state.applyPermutation(table, targets, { ...options, adjoint: true }));
  },
  "sums squares under a mask, and by parity"(t) {
    const { targets, mask } = t.qubits(20);
    t.expectClose(t.state.probabilities(targets, { mask }), naive.marginal(t.psi, targets, mask));
    const weights = [0, 1].map((odd) =>
      naive.squaredNorm(naive.project(t.psi, (n) => naive.parity(n, targets) === odd)),
    );
    t.expectClose(t.state.parityProbabilities(targets), weights);
  },
  "measures, collapses and resets"(t) {
    const { targets } = t.qubits(20);
    const random = t.random.uniform();
    const outcome = spelt(naive.drawIndex(t.psi, random), targets);
    const kept = naive.project(t.psi, (n) => spelt(n, targets) === outcome);
    expect(t.state.measure(targets, { random, after: "none" })).toBe(outcome);
    t.expectState(t.psi);
    const [collapsed, reset] = [t.state.clone(), t.state.clone()];
    t.expectClose([collapsed.collapse(targets, outcome)], [naive.squaredNorm(kept)]);
    t.state.measure(targets, { random });
    reset.measure(targets, { random, after: "reset" });
    for (const state of [collapsed, t.state]) t.expectState(naive.normalize(kept), state);
    t.expectState(
      naive.normalize(kept.map((_, n) => (spelt(n, targets) ? [0, 0] : kept[respelt(n, targets, outcome)]))),
      reset,
    );
  },
  "measures a product of Z"(t) {
    const { targets } = t.qubits(20);
    const random = t.random.uniform();
    const part = (odd) => naive.project(t.psi, (n) => naive.parity(n, targets) === odd);
    const odd = Number(random >= naive.squaredNorm(part(0)));
    expect(t.state.measureParity(targets, { random })).toBe(odd);
    t.expectState(naive.normalize(part(odd)));
    expect(t.state.parityProbabilities(targets)[1 - odd]).toBe(0);
  },
  "samples in both orders"(t) {
    const { targets } = t.qubits(20);
    const randoms = [0, ...upTo(8).map(() => t.random.uniform())];
    const outcomes = randoms.map((random) => spelt(naive.drawIndex(t.psi, random), targets));
    const sampler = t.state.createSampler();
    expect([...sampler.sample(targets, { randoms })]).toEqual(outcomes);
    expect([...sampler.sample(targets, { randoms, order: "ascending" })]).toEqual(outcomes.sort((a, b) => a - b));
    const [last] = sampler.sample(upTo(t.numQubits), { randoms: [1 - 2 ** -53] });
    expect(naive.squaredNorm([t.psi[last]])).toBeGreaterThan(0);
  },
  "gives the expectation of a matrix"(t) {
    const { targets } = t.qubits(4);
    const { entries, format } = t.matrix(targets, "dense");
    const { re, im } = t.state.expectation(interleave(entries), targets, { layout: format.layout });
    t.expectClose([re, im], naive.inner(t.psi, naive.applyMatrix(t.psi, entries, targets, { layout: format.layout })));
  },
  "gives the expectations of Pauli strings"(t) {
    const strings = upTo(3)
      .map(() => t.qubits(4).targets)
      .map((targets) => [targets.map(() => t.pick("IXYZ")), targets]);
    const labels = strings.map(([word, targets]) => targets.map((qubit, n) => word[n] + qubit).join(" "));
    const values = strings.map(([word, targets]) => naive.inner(t.psi, naive.applyPaulis(t.psi, word, targets))[0]);
    t.expectClose(t.state.pauliExpectations(labels), values);
  },
  "reads and writes a range under an ordering and a mask"(t) {
    const { targets, rest, mask } = t.qubits(20);
    const ordering = [...targets, ...rest];
    const start = t.random.integer(2 ** ordering.length);
    const values = t.entries(1 + t.random.integer(2 ** ordering.length - start));
    const indices = values.map((_, n) => respelt(respelt(0, mask.qubits, mask.value), ordering, start + n));
    t.expectClose(
      t.state.amplitudes({ ordering, mask, start, count: values.length }),
      indices.flatMap((n) => t.psi[n]),
    );
    t.state.setAmplitudes(interleave(values), { ordering, mask, start });
    for (const [n, index] of indices.entries()) t.psi[index] = values[n];
    // A clone holds only what the engine knows to be there.
    t.expectState(t.psi, t.state.clone());
  },
  "swaps index bits under any mask"(t) {
    const bits = t.qubits(6).targets;
    const pairs = upTo(bits.length >> 1).map((n) => [bits[2 * n], bits[2 * n + 1]]);
    const { mask } = t.qubits(1);
    const swapped = (n) => pairs.reduce((index, [a, b]) => respelt(index, [b, a], spelt(index, [a, b])), n);
    t.state.swapIndexBits(pairs, { mask });
    t.expectState(t.psi.map((entry, n) => (spelt(swapped(n), mask.qubits) === mask.value ? t.psi[swapped(n)] : entry)));
  },
  "permutes index bits and keeps the state"(t) {
    const permutation = t.random.shuffle(upTo(t.numQubits));
    t.state.permuteIndexBits(permutation);
    expect(t.state.wireOrdering).toEqual(permutation);
    t.expectClose(
      t.state.amplitudes(),
      t.psi.flatMap((_, n) => t.psi[respelt(0, permutation, n)]),
    );
    t.expectState(t.psi);
    t.expectClose(t.state.clone().permuteIndexBits(permutation, { type: "scatter" }).amplitudes(), t.psi.flat());
    stateProperties[t.pick(Object.keys(stateProperties).filter((name) => /^(applies|sums|gives|reads)/.test(name)))](t);
  },
  "takes inner products across wire orderings"(t) {
    const phi = naive.normalize(t.entries(t.psi.length));
    const other = t.state.clone().setAmplitudes(interleave(phi));
    for (const permutation of [[], t.qubits(20).targets]) {
      const { re, im } = t.state.innerProduct(other.permuteIndexBits(permutation));
      t.expectClose([re, im], naive.inner(t.psi, phi));
      t.expectState(phi, other);
    }
  },
};
