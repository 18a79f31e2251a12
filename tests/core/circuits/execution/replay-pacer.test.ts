import { kernel, run, runAsync } from "ketwork";
import { afterEach, expect, test, vi } from "vitest";

afterEach(() => vi.restoreAllMocks());

/** Time passes by one for each turn of the kernel's loop, and by `lookCost` for each look at the clock. */
async function turnsTaken(measurements, lookCost) {
  let turns = 0;
  let looks = 0;
  const coins = kernel((k) => {
    const q = k.qubit();
    return Array.from({ length: measurements }, () => {
      turns++;
      k.h(q);
      return k.measure(q);
    });
  });
  const options = { shots: 1, seed: 3, backend: "stabilizer" };
  const expected = run(coins(), options);
  turns = 0;
  vi.spyOn(performance, "now").mockImplementation(() => (turns + lookCost * looks++) / 1000);
  expect(await runAsync(coins(), options)).toEqual(expected);
  return turns;
}

test("ten times the measurements take about ten times the turns of an Async kernel", async () => {
  expect((await turnsTaken(3000, 4)) / (await turnsTaken(300, 4))).toBeLessThan(13);
});

test("steps that are slow beside the kernel are all waited for", async () => {
  const everyPrefix = (50 * 51) / 2;
  expect(await turnsTaken(50, 1000)).toBeGreaterThan(everyPrefix);
});
