const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const squares = (...values: number[]) => sum(values.map((value) => value ** 2));
const rosenbrock = (x: number[]) => sum(x.slice(1).map((next, n) => 100 * (next - x[n] ** 2) ** 2 + (1 - x[n]) ** 2));
const filled = (length: number, value: number) => new Array<number>(length).fill(value);

interface TestFunction {
  value(x: number[]): number;
  start: number[];
  lowerBounds?: number;
  upperBounds?: number;
}

export const testFunctions: Record<string, TestFunction> = {
  rosenbrock2: { value: rosenbrock, start: [-1.2, 1] },
  rosenbrock5: { value: rosenbrock, start: [1.3, 0.7, 0.8, 1.9, 1.2] },
  beale: { value: ([x, y]) => squares(1.5 - x + x * y, 2.25 - x + x * y ** 2, 2.625 - x + x * y ** 3), start: [1, 1] },
  booth: { value: ([x, y]) => squares(x + 2 * y - 7, 2 * x + y - 5), start: [0.5, -1] },
  himmelblau: { value: ([x, y]) => squares(x * x + y - 11, x + y * y - 7), start: [1, 1] },
  powell: {
    value: ([a, b, c, d]) => (a + 10 * b) ** 2 + 5 * (c - d) ** 2 + (b - 2 * c) ** 4 + 10 * (a - d) ** 4,
    start: [3, -1, 0, 1],
  },
  ellipsoid8: { value: (x) => sum(x.map((value, n) => (n + 1) * (value - 0.3 * n) ** 2)), start: filled(8, 1) },
  trid6: {
    value: (x) => sum(x.map((value, n) => (value - 1) ** 2 - (n > 0 ? value * x[n - 1] : 0))),
    start: filled(6, 1),
  },
  waves6: {
    value: (x) => -sum(x.map((value, n) => Math.cos(value - 0.2 * n) + 0.3 * Math.cos(value - x[(n + 1) % 6]))),
    start: filled(6, 1),
  },
  boundedRosenbrock: { value: rosenbrock, start: [-0.4, 0.3, 0.1], lowerBounds: -0.5, upperBounds: 0.5 },
};

/** By five points, which is exact to about 1e-11. */
export function gradientOf(value: (x: number[]) => number) {
  const step = 1e-4;
  return (x: number[]) =>
    x.map((centre, n) => {
      const rise = (steps: number) => value(x.with(n, centre + steps * step)) - value(x.with(n, centre - steps * step));
      return (8 * rise(1) - rise(2)) / (12 * step);
    });
}
