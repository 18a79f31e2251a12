import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseOperator, parseQasm, sample, toQasm } from "ketwork";
import { createMolecule, parseBasis, parseFcidump, parseXyz } from "ketwork/chemistry";
import {
  createSampler,
  demFromCircuit,
  getDecoder,
  parseBinaryMatrix,
  parseDem,
  parseStim,
  readShots,
  runMemoryExperiment,
} from "ketwork/qec";
import { afterAll, describe, expect, it } from "vitest";
import { fuzzParser } from "../support/fuzz/parser.js";
import * as samples from "./samples.js";

const folder = mkdtempSync(join(tmpdir(), "ketwork-parsers-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** What is accepted is also used, and written out and read back, unless it is merely large. */
const SMALL = 1000;

function useQasm(text) {
  const circuit = parseQasm(text);
  if (circuit.numQubits > 8 || circuit.numBits + circuit.operations.length > SMALL) return;
  const written = toQasm(circuit);
  expect(() => parseQasm(written)).not.toThrow();
  sample(circuit, { shots: 2, seed: 1 });
}

function useOperator(text) {
  const operator = parseOperator(text);
  if (operator.numModes < SMALL) expect(parseOperator(`${operator}`).numTerms).toBe(operator.numTerms);
}

function useStim(text) {
  const circuit = parseStim(text);
  expect(`${parseStim(`${circuit}`)}`).toBe(`${circuit}`);
  if (/REPEAT +\d{4}/.test(text) || text.length > 10 * SMALL) return;
  using sampler = createSampler(circuit, { seed: 1 });
  sampler.sample(2);
  demFromCircuit(circuit, { decompose: true, approximateDisjoint: true });
}

function useDem(text) {
  const model = parseDem(text);
  expect(`${parseDem(`${model}`)}`).toBe(`${model}`);
  model.detectorCoordinates();
  using sampler = createSampler(model, { seed: 1 });
  using decoder = getDecoder("matching", model);
  decoder.predictObservables(sampler.sample(2).detections);
}

const useShots = (format) => async (content) => {
  for await (const shots of readShots(Buffer.from(content), { format, width: 10 })) expect(shots.width).toBe(10);
};

async function useResults(text) {
  const resultsFile = join(folder, "results.json");
  writeFileSync(resultsFile, text);
  const sweep = { code: "repetition", distance: 3, noise: 0.02, decoder: "matching", maxShots: 10 };
  const [{ logicalErrorRate }] = await runMemoryExperiment({ ...sweep, resultsFile });
  expect(logicalErrorRate).toBeLessThanOrEqual(1);
}

const hydrogen = parseXyz(samples.xyz);
const results = readFileSync(new URL("../formats/samples/memory-results-v1.json", import.meta.url), "utf8");

describe("damaged input gives a result or a KetworkError:", () => {
  it.each([
    ["OpenQASM 2", useQasm, [samples.qasm2], 700],
    ["OpenQASM 3", useQasm, [samples.qasm3], 1500],
    ["operators", useOperator, samples.operators, 1000],
    ["Stim circuits", useStim, [samples.stim], 1000],
    ["error models", useDem, [samples.dem], 1000],
    ["binary matrices", (text) => parseBinaryMatrix(text).transpose(), Object.values(samples.matrices), 1500],
    ["01 shots", useShots("01"), [samples.shots["01"]], 300],
    ["dets shots", useShots("dets"), [samples.shots.dets], 300],
    ["b8 shots", useShots("b8"), [Uint8Array.of(2, 2, 31, 0)], 300],
    ["results files", useResults, [results], 200],
    ["XYZ", (text) => createMolecule(parseXyz(text).slice(0, 3)), [samples.xyz], 300],
    ["FCIDUMP", (text) => createMolecule(parseFcidump(text), { casci: true }), [samples.fcidump], 300],
    ["basis sets", (text) => createMolecule(hydrogen, { basis: parseBasis(text) }), [samples.basis], 300],
  ])("%s", (_, use, valid, rounds) => fuzzParser(use, valid, { rounds }));
});
