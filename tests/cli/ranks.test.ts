import { expect, test } from "vitest";
import { cliPath, ketwork } from "../support/cli.js";
import { isInstalled } from "../support/launchers.js";
import { launch, testWith } from "../support/ranks.js";

const together = (launcher, args) => launch({ launcher, ranks: 2, args: [cliPath, ...args] });

testWith("openmpi")("qec memory shares its shots, and prints once, on openmpi", async () => {
  const args = "qec memory --code repetition --distance 3 --noise 0.05 --decoder matching --seed 4 --json".split(" ");
  const { status, stdout, stderr } = await together("openmpi", args);
  expect([status, stderr]).toEqual([0, ""]);
  const [{ shots, errors }] = JSON.parse(ketwork(args).stdout);
  expect(JSON.parse(stdout)).toMatchObject([{ shots, errors }]);
});

testWith("mpich")("a failure on all ranks is reported once, with its exit code, on mpich", async () => {
  const args = ["run", "examples/circuits/grover.qasm", "--backend", "statevectr"];
  const { status, stdout, stderr } = await together("mpich", args);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr.match(/Unknown backend/g)).toHaveLength(1);
});

testWith("mpich")("a wrong flag is reported once, on mpich", async () => {
  const { status, stderr } = await together("mpich", ["run", "--shot"]);
  expect([status, stderr.match(/error:/g)?.length]).toEqual([2, 1]);
});

testWith("mpich")("ranks with different arguments are refused, unless each is a job of its own, on mpich", async () => {
  const run = (...flags) => {
    const call = (shots) => [cliPath, "run", "examples/circuits/grover.qasm", "--json", "--shots", shots, ...flags];
    return launch({
      launcher: "mpich",
      ranks: 1,
      args: [...call("1"), ":", "-n", "1", process.execPath, ...call("2")],
    });
  };
  expect(await run()).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/same flags for ketwork run.*--comm self/),
  });
  expect((await run("--comm", "self")).stdout.match(/"shots":\d/g).sort()).toEqual(['"shots":1', '"shots":2']);
});

testWith("openmpi")("doctor counts the ranks, on openmpi", async () => {
  const { stdout } = await together("openmpi", ["doctor"]);
  expect(stdout.match(/^(openmpi|ranks) .*/gm)).toEqual([
    expect.stringMatching(/libmpi.so.40, Open MPI v\d/),
    expect.stringMatching(/2, started by Open MPI's mpirun/),
  ]);
});

test("doctor lists the MPI libraries, or why they do not open", () => {
  const { mpi, ranks } = JSON.parse(ketwork(["doctor", "--json"]).stdout);
  expect([ranks, mpi.launcher]).toEqual([1, undefined]);
  expect(mpi.libraries.map(({ family }) => family)).toEqual(["openmpi", "mpich"]);
  for (const library of mpi.libraries) {
    if (isInstalled(library.family)) expect(library.available).toBe(true);
    expect(library.available ? library.version : library.reason).toMatch(/Open MPI|MPICH/);
  }
});
