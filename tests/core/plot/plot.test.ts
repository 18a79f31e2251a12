import { Circuit } from "ketwork";
import { circuitDiagram, histogram, linePlot, thresholdPlot } from "ketwork/plot";
import { expect, test } from "vitest";
import { runModule } from "../../support/cli.js";
import { version3 } from "../../support/qasm.js";

const valuesOf = (svg, tag, attribute) =>
  [...svg.matchAll(new RegExp(`<${tag}[^>]* ${attribute}="([^"]*)"`, "g"))].map((match) => Number(match[1]));

test("bars are in the order of their names, and as high as their counts", () => {
  const [, first, second] = valuesOf(histogram({ "10": 300, "01": 100 }), "rect", "height");
  expect(second / first).toBeCloseTo(3, 3);
});

test("a histogram says what it leaves out", () => {
  const counts = new Map([1, 2, 3, 4].map((count) => [`n${count}`, count]));
  const svg = histogram(counts, { maxBars: 2 });
  expect(svg).toContain("The highest 2 of 4 bars, 70% of the total");
  expect(svg).not.toContain("n2");
});

test("a log axis spaces powers of ten evenly", () => {
  const [a, b, c] = valuesOf(linePlot({ y: Float64Array.of(1e-6, 1e-4, 1e-2) }, { yScale: "log" }), "circle", "cy");
  expect(a).toBeGreaterThan(b);
  expect(a - b).toBeCloseTo(b - c, 1);
});

test("an error bar reaches as far as the points with those values", () => {
  const svg = linePlot({ y: [1, 2, 3], error: [0, 1, 0] });
  const [[x], [low, , high]] = [valuesOf(svg, "circle", "cx").slice(1), valuesOf(svg, "circle", "cy")];
  expect(svg).toContain(`<line x1="${x}" y1="${low}" x2="${x}" y2="${high}"`);
});

test("degenerate data still have a place", () => {
  const pictures = [
    histogram({ a: 0 }),
    linePlot({ y: [0] }),
    linePlot({ y: [5, 5] }, { yScale: "log" }),
    linePlot({ y: [0, 0.1], error: { low: [0, 0.05], high: [0.01, 0.2] } }, { yScale: "log" }),
    circuitDiagram(new Circuit({ numQubits: 0, operations: [] })),
  ];
  for (const svg of pictures) expect(svg).not.toMatch(/NaN|Infinity|undefined/);
});

test("text from users is escaped", () => {
  const text = '<b a="1">&\u0000';
  const unitary = {
    kind: "unitary",
    name: text,
    matrix: Float64Array.of(1, 0, 0, 0, 0, 0, 1, 0),
    targets: [0],
    controls: [],
  };
  const pictures = [
    histogram({ [text]: 1 }, { title: text, xLabel: text, yLabel: text }),
    linePlot({ y: [1], label: text }),
    circuitDiagram(new Circuit({ numQubits: 1, operations: [unitary] })),
  ];
  for (const svg of pictures) {
    expect(svg).toContain("&#60;b a=&#34;1&#34;&#62;&#38; ");
    expect(svg).not.toContain("<b ");
  }
});

test("a diagram puts a control and its target in one column, and wraps", () => {
  const [control, target] = valuesOf(circuitDiagram(version3("qubit[2] q; h q[0]; cx q[0], q[1];")), "circle", "cx");
  expect(control).toBe(target);
  const long = circuitDiagram(version3("qubit q; for int i in [1:50] h q;"), { width: 500 });
  expect(valuesOf(long, "svg", "width")[0]).toBeLessThanOrEqual(500);
  expect(long.match(/>h</g)).toHaveLength(50);
});

test.each([
  [() => histogram({}), /at least one count/],
  [() => histogram({ a: -1 }), /count of "a"/],
  [() => linePlot([]), /at least one point/],
  [() => linePlot({ x: [1], y: [1, 2] }), /"x" has 1 values/],
  [() => linePlot({ y: [Number.NaN] }), /finite/],
  [() => linePlot({ y: [1, 0] }, { yScale: "log" }), /point 1, \(1, 0\), has no place on a log axis/],
  [() => linePlot({ y: [1] }, { titel: "" }), /Did you mean "title"/],
])("refuses bad input %#", (plot, message) => expect(plot).toThrow(message));

test("importing ketwork does not load the plots", () => {
  const hook = `export function resolve(name, context, next) {
    if (name === "d3-scale") throw new Error("d3 was loaded");
    return next(name, context);
  }`;
  const load = (entry) =>
    runModule(`import { register } from "node:module";
      register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)});
      await import("${entry}");`);
  expect(load("ketwork").status).toBe(0);
  expect(load("ketwork/plot").stderr).toContain("d3 was loaded");
});

test("a threshold plot keeps the curves of two decoders apart", () => {
  const pointsOf = (decoder: string) =>
    [0.003, 0.006].map((noise) => ({
      ...{ code: "surface", distance: 3, noise, rounds: 3, decoder, shots: 1000, errors: 10, seconds: 1 },
      logicalErrorRate: 0.01,
      interval: [0.005, 0.02] as [number, number],
    }));
  const svg = thresholdPlot([...pointsOf("matching"), ...pointsOf("qldpc")]);
  expect(svg.match(/<polyline/g)).toHaveLength(2);
  expect(svg).toContain("surface code, qldpc, distance 3");
  expect(() => thresholdPlot([{}] as never)).toThrow(/the points that runMemoryExperiment gives/);
});
