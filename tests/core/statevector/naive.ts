// States and matrices as arrays of [re, im], worked on straight from the definitions.

export const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
export const conjugate = ([re, im]) => [re, -im];
export const sum = (terms) => terms.reduce(([a, b], [c, d]) => [a + c, b + d], [0, 0]);
export const scale = (state, factor) => state.map(([re, im]) => [re * factor, im * factor]);
export const upTo = (count) => [...Array(count).keys()];
export const interleave = (entries) => Float64Array.from(entries.flat());

export const spelt = (index, qubits) => qubits.reduce((value, qubit, n) => value | (((index >> qubit) & 1) << n), 0);
export const respelt = (index, qubits, value) =>
  qubits.reduce((result, qubit, n) => (result & ~(1 << qubit)) | (((value >> n) & 1) << qubit), index);
export const parity = (index, qubits) => qubits.reduce((odd, qubit) => odd ^ ((index >> qubit) & 1), 0);

export const inner = (bra, ket) => sum(bra.map((entry, n) => times(conjugate(entry), ket[n])));
export const project = (state, keeps) => state.map((entry, index) => (keeps(index) ? entry : [0, 0]));
export const squaredNorm = (state) => inner(state, state)[0];
export const normalize = (state) => scale(state, squaredNorm(state) ** -0.5);

/** `row(r)` lists the nonzero entries of a row as [column, value]. */
export function applyRows(state, row, targets, { controls = [], controlValues = [] } = {}) {
  const rows = upTo(2 ** targets.length).map(row);
  return state.map((entry, index) => {
    if (controls.some((qubit, n) => ((index >> qubit) & 1) !== (controlValues[n] ?? 1))) return entry;
    return sum(
      rows[spelt(index, targets)].map(([column, value]) => times(value, state[respelt(index, targets, column)])),
    );
  });
}

export function applyMatrix(state, entries, targets, options = {}) {
  const { type = "dense", layout = "row", adjoint = false } = options;
  const size = 2 ** targets.length;
  const stored = (major, minor) => entries[type === "dense" ? major * size + minor : major];
  const given = (row, column) => (layout === "row" ? stored(row, column) : stored(column, row));
  const columns = (row) => (type === "dense" ? upTo(size) : [type === "diagonal" ? row : size - 1 - row]);
  const row = (r) => columns(r).map((c) => [c, adjoint ? conjugate(given(c, r)) : given(r, c)]);
  return applyRows(state, row, targets, options);
}

const PAULI_ROWS = {
  I: (row) => [[row, [1, 0]]],
  X: (row) => [[1 - row, [1, 0]]],
  Y: (row) => [[1 - row, [0, 2 * row - 1]]],
  Z: (row) => [[row, [1 - 2 * row, 0]]],
};

export const applyPaulis = (state, word, targets) =>
  targets.reduce((result, qubit, n) => applyRows(result, PAULI_ROWS[word[n]], [qubit]), state);

/** The first index at which the running sum of the squared amplitudes passes `random` of the whole. */
export function drawIndex(state, random) {
  let rest = random * squaredNorm(state);
  return state.findIndex(([re, im]) => {
    rest -= re * re + im * im;
    return rest < 0;
  });
}

export function marginal(state, qubits, mask) {
  const sums = upTo(2 ** qubits.length).fill(0);
  for (const [index, [re, im]] of state.entries()) {
    if (spelt(index, mask.qubits) === mask.value) sums[spelt(index, qubits)] += re * re + im * im;
  }
  return sums;
}
