import assert from "node:assert/strict";

export { checkOnRanks } from "../../../support/rank-checks.js";

export function assertClose(actual, expected, tolerance = 1e-11) {
  assert.equal(actual.length, expected.length);
  const place = Array.from(expected).findIndex((value, n) => !(Math.abs(actual[n] - value) <= tolerance));
  assert.ok(place < 0, `Number ${place} of ${expected.length} is ${actual[place]}, and not ${expected[place]}.`);
}

export function assertAgreed(comm, value) {
  for (const other of comm.allGatherValues(value)) assert.deepEqual(other, value);
}

/** A normalized state whose amplitudes all differ. */
export function lopsided(numQubits) {
  const parts = Float64Array.from({ length: 2 * 2 ** numQubits }, (_, n) => Math.sin(n * n + 1));
  const norm = Math.hypot(...parts);
  return parts.map((part) => part / norm);
}
