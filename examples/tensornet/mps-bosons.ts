// Two photons meet on a row of 12 modes of three levels. They leave a beam splitter together, never one a side.
import { boson, type Complex } from "ketwork";
import { MatrixProductState } from "ketwork/tensornet";

/** Swaps |1, 0> and |0, 1> halfway; the index of |a, b> is 3a + b. States of over two photons are left alone. */
function beamSplitter(): number[][] {
  const half = Math.SQRT1_2;
  const matrix = Array.from({ length: 9 }, (_, row) =>
    Array.from({ length: 9 }, (_, column) => Number(row === column)),
  );
  const mix = (states: number[], block: number[][]): void => {
    for (const [i, row] of states.entries())
      for (const [j, column] of states.entries()) matrix[row][column] = block[i][j];
  };
  mix(
    [3, 1],
    [
      [half, -half],
      [half, half],
    ],
  );
  mix(
    [6, 4, 2],
    [
      [0.5, -half, 0.5],
      [half, 0, -half],
      [0.5, half, 0.5],
    ],
  );
  return matrix;
}

const dimensions = new Array<number>(12).fill(3);
const state = new MatrixProductState(dimensions, {
  levels: dimensions.map((_, mode) => Number(mode === 0 || mode === 11)),
});
state.applyGates([{ matrix: beamSplitter(), modes: [0, 11] }]);

const show = ([{ re }]: Complex[]): string => Math.abs(re).toFixed(3);
console.log(`photons in mode 0: ${show(state.expectation(boson.number(0)))}`);
console.log(`coincidences: ${show(state.expectation(boson.number(0).mul(boson.number(11))))}`);
for (const { levels, count } of state.sample({ modes: [0, 11], seed: 1 })) console.log(`${levels}: ${count} shots`);
state.dispose();
