import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { linePlot } from "ketwork/plot";
import { expect, test, vi } from "vitest";
import { expectClose } from "../support/expectations.js";

vi.mock("node:fs", async (original) => ({ ...(await original()), writeFileSync: vi.fn() }));
vi.mock("ketwork/plot", { spy: true });
vi.spyOn(console, "log").mockImplementation(() => {});

const folder = new URL("../../examples/dynamics/", import.meta.url);
const rotation = (time) => Math.cos(0.4 * Math.PI * time);

function expectUnitBlochVector(times, [x, y, z]) {
  expectClose(
    times.map((_, n) => Math.hypot(x[n], y[n], z[n])),
    times.map(() => 1),
    1e-7,
  );
  expect(Math.min(...z)).toBeLessThan(0.5);
}

const checks = {
  "driven-qubit": expectUnitBlochVector,
  "time-dependent-coefficient": expectUnitBlochVector,
  "jaynes-cummings"(times, [, cavity]) {
    const rabi = Math.sqrt(0.25 - 0.025 ** 2);
    expectClose(
      cavity,
      times.map((t) => Math.exp(-0.05 * t) * ((0.5 * Math.sin(rabi * t)) / rabi) ** 2),
      1e-7,
    );
  },
  "time-dependent-operator"(_, [alone, squeezed]) {
    expectClose([alone[0], squeezed[0]], [1, 1]);
    expect(Math.abs(alone[99] - squeezed[99])).toBeGreaterThan(0.01);
  },
  "super-operator": (times, [z]) => expectClose(z, times.map(rotation), 1e-5),
  "batch-of-states"(times, curves) {
    expectClose(curves[0], times.map(rotation), 1e-7);
    expectClose(
      times.map((_, n) => curves.reduce((sum, z) => sum + z[n], 0)),
      times.map(() => 0),
      1e-7,
    );
  },
  "batch-of-hamiltonians": (ratios, [, z]) => expect(ratios[z.indexOf(Math.min(...z))]).toBe(1),
  trajectories(_, [, mean, exact, steady]) {
    expectClose(mean, exact, 0.2);
    expect(steady[0]).toBeCloseTo(-(0.49 ** 2) / (0.49 ** 2 + 8), 10);
  },
  "pulse-shaping"(_, [plain, shaped]) {
    expect(plain.at(-1)).toBeLessThan(0.95);
    expect(shaped.at(-1)).toBeGreaterThan(0.999);
  },
};

test("every example is checked", () => {
  const names = readdirSync(folder).flatMap((file) => file.match(/^(.*)\.ts$/)?.[1] ?? []);
  expect(names.sort()).toEqual([...Object.keys(checks), "save-plot"].sort());
});

test.each(Object.keys(checks))("%s draws what it should", async (name) => {
  await import(`../../examples/dynamics/${name}.ts`);
  const [series, { title }] = linePlot.mock.lastCall;
  checks[name](
    series[0].x,
    series.map(({ y }) => y),
  );
  const [file] = writeFileSync.mock.lastCall;
  expect(readFileSync(new URL(`plots/${file}`, folder), "utf8")).toContain(title);
});
