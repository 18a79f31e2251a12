// A slice of amplitudes, a marginal, an expectation value and shots of a state of 64 qubits.
import { getState, kernel, observe, op, sample } from "ketwork";

const ghz = kernel((k, n: number) => {
  const q = k.qubits(n);
  k.h(q[0]);
  for (let i = 1; i < n; i++) k.cx(q[i - 1], q[i]);
});
const options = { backend: "tensornet" } as const;
const show = (numbers: Iterable<number>) => Array.from(numbers, (value) => value.toFixed(3)).join(" ");

using state = getState(ghz(64), options);
console.log(`amplitudes: ${show(state.amplitudeSlice(`*${"1".repeat(63)}`))}`);
console.log(`marginal: ${show(state.probabilities([0, 63]))}`);
console.log(`expectation: ${show([observe(ghz(64), op`0.5 Z1 Z60 + 0.25 Y3 + 0.13 Z0 X2`, options).expectation])}`);
console.log(`outcomes: ${Object.keys(sample(ghz(64), { ...options, shots: 100, seed: 1 }).toJSON()).length}`);
