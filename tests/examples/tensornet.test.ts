import { expect, test, vi } from "vitest";

const log = vi.spyOn(console, "log").mockImplementation(() => {});

/** What einsum in NumPy 2.4.6 gives for the first element of the shared network. */
const firstElement = "0.01228771";

async function linesOf(name) {
  log.mockClear();
  await import(`../../examples/tensornet/${name}.ts`);
  return log.mock.calls.map(([line]) => line);
}

test("the contraction example slices, and its groups add up", async () => {
  const [plan, ...results] = await linesOf("contraction");
  expect(Number(plan.match(/(\d+) slices/)[1])).toBeGreaterThan(1);
  expect(results).toEqual([`whole: ${firstElement}`, `in two groups: ${firstElement}`]);
});

test("the distributed example also runs on one process", async () => {
  expect(await linesOf("distributed")).toEqual([`automatic: ${firstElement}\nby hand: ${firstElement}`]);
});

test("the reuse example follows its changing operand", async () => {
  const values = (await linesOf("reuse")).map((line) => line.split(" ")[0]);
  expect(values[0]).toBe(firstElement);
  expect(new Set(values).size).toBe(3);
});

test("the circuits example reads a GHZ state", async () => {
  expect(await linesOf("circuits")).toEqual([
    "amplitudes: 0.000 0.000 0.707 0.000",
    "marginal: 0.500 0.000 0.000 0.500",
    "expectation: 0.500",
    "outcomes: 2",
  ]);
});

// It changes the shared operands, so it comes last.
test("the gradients example goes downhill", async () => {
  const losses = (await linesOf("gradients")).map((line) => Number(line.slice(6)));
  for (const round of [1, 2, 3]) expect(losses[round]).toBeLessThan(0.8 * losses[round - 1]);
});
