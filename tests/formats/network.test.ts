import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Tensor } from "ketwork";
import { Network } from "ketwork/tensornet";
import { expect, onTestFinished, test } from "vitest";
import { randomEinsum } from "../support/einsum.js";
import { fuzzParser } from "../support/fuzz/parser.js";

const samplePath = fileURLToPath(new URL("./samples/network-v1.json", import.meta.url));
const sampleText = readFileSync(samplePath, "utf8");
const sample = JSON.parse(sampleText);

test("a network of version 1 opens, runs, and is written as it was", async () => {
  using network = await Network.load(samplePath);
  const operands = [
    Tensor.real([2, 3], [1, 2, 3, 4, 5, 6]),
    Tensor.real([3, 2], [1, 0, 0, 1, 1, 1]),
    Tensor.real([2], [1, 10]),
  ];
  expect([...(await network.contract(operands)).data]).toEqual([54, 120]);
  expect([...(await network.contract(operands, { slices: [1] })).data]).toEqual([20, 50]);
  expect(network.info).toMatchObject({ slices: 3, cost: 12, pathFinder: "hyper" });
  expect(network.toJSON()).toEqual(sample);
});

test("a saved network has the same plan and gives the same bits", async () => {
  const folder = mkdtempSync(join(tmpdir(), "ketwork-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (let seed = 0; seed < 30; seed++) {
    const { expression, operands, slicedModes } = randomEinsum(seed, { precision: seed % 2 ? "single" : "double" });
    using network = await Network.create(expression, operands, { slicedModes, constants: [0], memoryLimit: 5000 });
    await network.save(join(folder, "network.json"));
    using loaded = await Network.load(join(folder, "network.json"));
    expect(loaded.info).toEqual(network.info);
    expect((await loaded.contract(operands)).data).toEqual((await network.contract(operands)).data);
  }
});

test("a network with an ellipsis is saved too", async () => {
  using network = await Network.create("...a,...a->...", [
    [1, 2],
    [4, 3, 2],
  ]);
  using loaded = await Network.fromJSON(JSON.stringify(network));
  expect(loaded.toJSON()).toEqual(network.toJSON());
});

test.each([
  ["another format", { format: "other" }, "PARSE_ERROR", /"format" is "other"/],
  ["a later version", { version: 2 }, "UNSUPPORTED", /version 2/],
  ["a missing field", { path: undefined }, "PARSE_ERROR", /"path" is wrong/],
  ["a short path", { path: [[0, 1]] }, "PARSE_ERROR", /leaves 2 tensors/],
  ["a mode with no extent", { output: [3] }, "PARSE_ERROR", /modes 0 to 2/],
  ["a label twice", { labels: ["a", "b", "b"] }, "PARSE_ERROR", /label of its own/],
  ["an unknown sliced mode", { slicedModes: ["z"] }, "PARSE_ERROR", /"z"/],
  ["an unknown constant", { constants: [3] }, "PARSE_ERROR", /operand 3/],
])("%s is refused", async (_, change, code, message) => {
  await expect(Network.fromJSON({ ...sample, ...change })).rejects.toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});

test("damaged text gives a network or a KetworkError", () =>
  fuzzParser((text) => Network.fromJSON(text), [sampleText], { rounds: 1000 }));
