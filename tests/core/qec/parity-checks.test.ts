import * as qec from "ketwork/qec";
import { expect, test } from "vitest";

const random = { rounds: 4, errorsPerRound: 9, syndromesPerRound: 5, weight: 3, seed: 0 };

/** One check measured each round: a data error in the round, and a measurement error between it and the next. */
function chain(rounds) {
  const columns = Array.from({ length: 2 * rounds - 1 }, (_, n) => (n % 2 ? [n >> 1, (n >> 1) + 1] : [n >> 1]));
  return qec.SparseBinaryMatrix.fromColumns(rounds, columns);
}

test("a random matrix is sorted, repeatable, and sorts back after a shuffle", () => {
  const matrix = qec.generateRandomPcm(random);
  expect([matrix.rows, matrix.columns, matrix.rowIndices.length]).toEqual([20, 36, 108]);
  expect(qec.generateRandomPcm(random)).toEqual(matrix);
  const shuffled = qec.shufflePcmColumns(matrix, { seed: 0 });
  expect([qec.pcmIsSorted(matrix, 5), qec.pcmIsSorted(shuffled, 5)]).toEqual([true, false]);
  expect(qec.sortPcmColumns(shuffled.toArray(), 5)).toEqual(matrix);
  expect(qec.reorderPcmColumns(shuffled, qec.getSortedPcmColumnIndices(shuffled, 5))).toEqual(matrix);
});

test("simplifying merges equal columns and drops those that do nothing", () => {
  const { matrix, weights } = qec.simplifyPcm(
    [
      [0, 1, 0, 0, 1],
      [1, 0, 0, 1, 1],
    ],
    [0.1, 0.3, 0.2, 0.1, 0],
  );
  expect(matrix.toArray()).toEqual([
    [1, 0],
    [0, 1],
  ]);
  expect([...weights]).toEqual([0.3, expect.closeTo(0.18, 15)]);
});

test("a slice takes the columns that straddle an end only when asked", () => {
  const slice = (more) => qec.getPcmForRounds(chain(4), { syndromesPerRound: 1, startRound: 1, endRound: 2, ...more });
  expect(slice({})).toMatchObject({ matrix: chain(2), firstColumn: 2, lastColumn: 4 });
  expect(slice({ straddleStartRound: true }).matrix.toArray()).toEqual([
    [1, 1, 1, 0],
    [0, 0, 1, 1],
  ]);
  expect(slice({ straddleEndRound: true }).lastColumn).toBe(5);
  expect(() => slice({ endRound: 4 })).toThrow(/within 0 to 3/);
});

test("an extended matrix is that of the longer experiment", () => {
  const { matrix, columns } = qec.pcmExtendToNRounds(chain(3), { syndromesPerRound: 1, rounds: 5 });
  expect(matrix).toEqual(chain(5));
  expect([...columns]).toEqual([0, 1, 2, 3, 2, 3, 2, 3, 4]);
});
