import { expect, test, vi } from "vitest";
import { range } from "../support/dense-modes.js";

async function linesOf(name) {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  await import(`../../examples/tensornet/${name}.ts`);
  const lines = log.mock.calls.map(([line]) => line);
  log.mockRestore();
  return lines;
}

/** The chain is one of free fermions, so each particle can be followed alone. This gives its chance to end at 33. */
function chanceOfArriving(start) {
  const wave = range(60).map((site) => Number(site === start));
  for (const layer of range(24)) {
    for (let left = layer % 2; left < 59; left += 2) {
      // With a factor of i taken out for each site, a hop is a real rotation.
      const [a, b] = wave.slice(left);
      wave.splice(left, 2, a * Math.cos(0.4) - b * Math.sin(0.4), a * Math.sin(0.4) + b * Math.cos(0.4));
    }
  }
  return wave[33] ** 2;
}

test("the quench converges on the answer for free fermions", async () => {
  const exact = 1 - 2 * range(30).reduce((sum, start) => sum + chanceOfArriving(start), 0);
  const errors = (await linesOf("mps-quench")).map((line) => Math.abs(Number(/= (\S+),/.exec(line)[1]) - exact));
  expect(errors[0]).toBeGreaterThan(1e-3);
  expect(errors[2]).toBeLessThan(2e-6);
});

test("two photons leave a beam splitter together", async () => {
  const lines = await linesOf("mps-bosons");
  expect(lines.slice(0, 2)).toEqual(["photons in mode 0: 1.000", "coincidences: 0.000"]);
  expect(
    lines
      .slice(2)
      .map((line) => line.slice(0, 3))
      .sort(),
  ).toEqual(["0,2", "2,0"]);
});
