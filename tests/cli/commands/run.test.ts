import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { backends, use } from "ketwork";
import { definePlugin } from "ketwork/plugin";
import { afterAll, expect, test, vi } from "vitest";
import { runProgram } from "../../../cli/program.js";
import { ReferenceBackend } from "../../support/reference-backend.js";

const reference = backends.provide("reference", { summary: "Naive.", create: () => new ReferenceBackend() });
use(definePlugin({ name: "reference", apiVersion: 1, provides: [reference] }));

const cwd = mkdtempSync(join(tmpdir(), "ketwork-"));
afterAll(() => rmSync(cwd, { recursive: true }));
writeFileSync(join(cwd, "turn.qasm"), "OPENQASM 3;\ninput float theta;\nqubit[2] q;\nry(theta) q[0];\n");
writeFileSync(join(cwd, "bad.qasm"), "OPENQASM 3;\nqubit q;\nhadamard q;\n");

async function run(...args) {
  const spies = [process.stdout, process.stderr].map((stream) => vi.spyOn(stream, "write").mockReturnValue(true));
  const inFolder = args.map((arg) => (/\.(qasm|svg)$/.test(arg) ? join(cwd, arg) : arg));
  const status = await runProgram(["run", "--backend", "reference", ...inFolder]);
  const [stdout, stderr] = spies.map((spy) => spy.mock.calls.map(([text]) => text).join(""));
  vi.restoreAllMocks();
  return { status, stdout, stderr };
}

const turn = (theta, ...args) => run("turn.qasm", "--input", `theta=${theta}`, ...args);

test("prints counts, with qubit 0 first", async () => {
  expect(JSON.parse((await turn(Math.PI, "--shots", "50", "--json")).stdout)).toEqual({
    backend: "reference",
    qubits: 2,
    shots: 50,
    counts: { "10": 50 },
    seconds: expect.any(Number),
  });
  expect((await turn(Math.PI)).stdout).toMatch(/^10 +1000 +100\.0%/m);
});

test("a seed repeats the counts", async () => {
  const counts = async (seed) => JSON.parse((await turn(1, "--seed", seed, "--shots", "1e4", "--json")).stdout).counts;
  expect(await counts("0")).toEqual(await counts("0"));
  expect(await counts("0")).not.toEqual(await counts("1"));
});

test("observes an operator", async () => {
  const { expectation } = JSON.parse((await turn(0.3, "--observe", "2 Z0 - X0", "--json")).stdout);
  expect(expectation).toBeCloseTo(2 * Math.cos(0.3) - Math.sin(0.3), 12);
});

test("plots the counts, or the circuit", async () => {
  await turn(0, "--plot", "counts.svg");
  expect(readFileSync(join(cwd, "counts.svg"), "utf8")).toContain("00: 1000");
  await turn(1, "--observe", "Z0", "--plot", "circuit.svg");
  expect(readFileSync(join(cwd, "circuit.svg"), "utf8")).toContain("ry(1)");
});

test("keeps the result when the picture cannot be written", async () => {
  const { status, stdout } = await turn(0, "--json", "--plot", "missing/counts.svg");
  expect([status, JSON.parse(stdout).counts]).toEqual([1, { "00": 1000 }]);
});

test.each([
  [["bad.qasm"], 1, /Line 3.*hadamard/],
  [["absent.qasm"], 1, /no such file/],
  [["turn.qasm"], 1, /--input theta=/],
  [["turn.qasm", "--input", "theta"], 2, /name=value/],
  [["turn.qasm", "--input", "theta=1", "--backend", "refrence"], 2, /"reference"/],
  [["turn.qasm", "--input", "theta=1", "--observe", "Q0"], 2, /--observe/],
  [["turn.qasm", "--plot", "counts.png"], 2, /\.svg/],
])("refuses %j", async (args, status, message) => {
  expect(await run(...args)).toEqual({ status, stdout: "", stderr: expect.stringMatching(message) });
});
