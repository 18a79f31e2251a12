import { parseOperator, parseQasm } from "ketwork";
import { parseFcidump, parseXyz } from "ketwork/chemistry";
import { createSampler, getDecoder, parseBinaryMatrix, parseDem, parseStim, SparseBinaryMatrix } from "ketwork/qec";
import { describe, expect, it } from "vitest";
import { runModule } from "../support/cli.js";
import { range } from "../support/decoding.js";
import { failure } from "../support/failure.js";

const listed = (count, write) => range(count).map(write).join("");
const doubling = (body) =>
  `qubit q; gate g0 a { ${body} } ${listed(60, (n) => `gate g${n + 1} a { g${n} a; g${n} a; }`)} g60 q;`;
const market = (sizes) => `%%MatrixMarket matrix coordinate pattern general\n${sizes}`;

// Doing the work that any of these asks for would outlast the test, or end its process.
const overLimits = {
  "a gate that doubles itself 60 times": () => parseQasm(doubling("x a;")),
  "an empty gate that does": () => parseQasm(doubling("")),
  "4 billion qubits": () => parseQasm("qubit[4000000000] q;"),
  "a loop of 10^18 turns": () => parseQasm("qubit q; for int i in [0:1000000000000000000] x q;"),
  "a power of 10^18": () => parseQasm("qubit q; pow(1e18) @ h q;"),
  "100,000 brackets in an angle": () => parseQasm(`qubit q; rx(${"(".repeat(1e5)}`),
  "100,000 brackets in an operator": () => parseOperator("(".repeat(1e5)),
  "a product of 60 sums": () => parseOperator(listed(60, (n) => `(X${n} + Z${n})`)),
  "a product of 10,000 bosons": () => parseOperator(listed(1e4, (n) => `boson.create(${n}) `)),
  "REPEAT 10^18": () => parseStim("REPEAT 1000000000000000000 {\nM 0\n}"),
  "REPEAT 10^12, when sampled": () => createSampler(parseStim("REPEAT 1000000000000 {\nM 0\n}")).sample(1),
  "100,000 nested loops": () => parseStim("REPEAT 2 {\n".repeat(1e5)),
  "a qubit numbered 4 billion": () => parseStim("H 4000000000"),
  "a detector numbered 4 billion": () => parseDem("error(0.1) D4000000000"),
  "repeat 10^18": () => parseDem("repeat 1000000000000000000 {\nerror(0.1) D0\n}"),
  "repeat 10^15, when decoded": () => getDecoder("matching", parseDem("repeat 1000000000000000 {\nerror(0.1) D0\n}")),
  "repeats that multiply to infinity": () => parseDem("repeat 1000000000000000 {".repeat(30) + "}".repeat(30)),
  "a long block that a loop skips each time": () =>
    parseDem(`repeat 10000000 { repeat 0 {\n${"error(0.1) D0\n".repeat(1e4)}} }`).flatErrors(),
  "10^10 coordinates": () =>
    parseDem(`repeat 1000000 {\ndetector(${"1,".repeat(1e4)}1) D0\nshift_detectors 1\n}`).detectorCoordinates(),
  "a dense copy of a vast matrix": () => parseBinaryMatrix(market("1000000 1000000 0")).toArray(),
  "a million orbitals": () => parseFcidump("&FCI NORB=1000000, NELEC=2 &END"),
  "2^24 lines and one": () => parseXyz("\n".repeat(2 ** 24 + 1)),
  "a line of 2^24 characters and one": () => parseStim("#".repeat(2 ** 24 + 1)),
};

describe("the stated limits", () => {
  it.each(Object.keys(overLimits))("refuse %s", (name) => {
    expect(overLimits[name]).toThrow(failure("LIMIT_EXCEEDED"));
  });

  it("admit a long product in falling order, and many loops on one line", () => {
    expect(parseOperator(listed(5e4, (n) => `Z${5e4 - n} `)).pauliTerms()[0].factors).toMatch(/^Z1 Z2 .* Z50000$/);
    expect(parseDem(`${"repeat 1 { } ".repeat(1e5)}error(0.1) D0`).numErrors).toBe(1);
  });

  it("admit a sparse matrix with vast sides", () => {
    const matrix = parseBinaryMatrix(market("5000000 4000000 2\n5000000 4000000\n1 2"));
    expect(matrix).toBeInstanceOf(SparseBinaryMatrix);
    expect([matrix.get(4999999, 3999999), matrix.get(0, 1), matrix.rowIndices.length]).toEqual([1, 1, 2]);
  });
});

describe("in a heap of 100 MB", () => {
  const inSmallHeap = (source) => runModule(source, { env: { NODE_OPTIONS: "--max-old-space-size=100" } });

  it("what would fill it is refused, and the process goes on", () => {
    const outcome = inSmallHeap(`
      import { kernel, parseOperator, parseQasm, sample } from "ketwork";
      import { parseBinaryMatrix, parseStim } from "ketwork/qec";
      const sum = (letter, first) =>
        parseOperator(Array.from({ length: 3000 }, (_, n) => letter + (first + n)).join("+"));
      for (const fill of [
        () => parseStim("H 0\\n".repeat(2e6)),
        () => parseQasm("qubit q; for int i in [1:2000000] h q;"),
        () => parseBinaryMatrix("1 0\\n".repeat(2e6)),
        () => sum("X", 0).mul(sum("Z", 3000)),
        () => sample(kernel((k) => { for (const q = k.qubit(); ; ) k.h(q); })()),
      ]) {
        try { fill(); } catch (error) { console.log(error.code); }
      }
      console.log(parseStim("M 0\\n".repeat(5e4)).numMeasurements);`);
    expect(outcome).toEqual({ status: 0, stdout: `${"OUT_OF_MEMORY\n".repeat(5)}50000\n`, stderr: "" });
  });

  it("a model of two million distinct errors becomes matrices", () => {
    const outcome = inSmallHeap(`
      import { parseDem } from "ketwork/qec";
      const model = parseDem("repeat 2000000 {\\nerror(0.1) D0 D1\\nshift_detectors 1\\n}");
      console.log(model.toMatrices().checks.columns);`);
    expect(outcome).toEqual({ status: 0, stdout: "2000000\n", stderr: "" });
  });
});
