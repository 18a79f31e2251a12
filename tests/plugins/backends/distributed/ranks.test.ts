import { expect } from "vitest";
import { describeOnRanks, launch, testWith } from "../../../support/ranks.js";
import { circuitsEnvironment } from "./circuits.js";

const script = (name) => new URL(`./${name}.ranks.js`, import.meta.url);
const withOptions = (options) => ({ OPTIONS: JSON.stringify({ device: "cpu", ...options }) });

describeOnRanks(
  script("circuits"),
  [
    { launcher: "openmpi", ranks: 4, env: withOptions({ globalIndexBits: [1, 1] }) },
    { launcher: "mpich", ranks: 2, env: withOptions({ dataTransferBufferBits: 12 }) },
  ],
  { env: circuitsEnvironment(14) },
);

describeOnRanks(script("library"), [
  { launcher: "threads", ranks: 4 },
  { launcher: "openmpi", ranks: 1 },
]);

describeOnRanks(script("failures"), [{ launcher: "mpich", ranks: 4 }]);

const command = ["dist/cli/main.js", "run", "examples/circuits/grover.qasm", "--backend", "distributed", "--json"];

testWith("openmpi")("the command line prints one result for four ranks", async () => {
  const args = [...command, "--shots", "20", "--option", "memory=true"];
  const { status, stdout } = await launch({ launcher: "openmpi", ranks: 4, args });
  const report = JSON.parse(stdout);
  expect({ status, ...report }).toMatchObject({ status: 0, backend: "distributed", numRanks: 4, shots: 20 });
  expect(report.memory).toHaveLength(20);
});

testWith("mpich")("the command line refuses three ranks", async () => {
  const { status, stderr } = await launch({ launcher: "mpich", ranks: 3, args: command });
  expect(status).not.toBe(0);
  expect(stderr).toContain("needs a power of two of ranks, but there are 3");
});
