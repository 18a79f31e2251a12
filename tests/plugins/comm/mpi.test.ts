import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { buildLibrary } from "../../support/c-library.js";
import { runModule } from "../../support/cli.js";
import { isInstalled } from "../../support/launchers.js";
import { describeOnRanks, launch, testWith } from "../../support/ranks.js";

const endings = fileURLToPath(new URL("./endings.ranks.js", import.meta.url));
const foreign = buildLibrary("tests/native/comm/foreign.c");
const source = (text) => ["--input-type=module", "--eval", `import { getCommunicator } from "ketwork/comm"; ${text}`];

const thrown = /Rank 1 (of 2 failed, which ends the job: Error|of 2 failed): The qubit escaped/;
const finishedEarly = /Rank 1 has finished its program, while another rank still waits/;

describe("the whole job ends, with a message, when a rank", () => {
  for (const [launcher, ending, message] of [
    ["openmpi", "throws", thrown],
    ["mpich", "rejects", thrown],
    ["threads", "throws", thrown],
    ["openmpi", "is killed", /rank 1 .*signal 9/s],
    ["mpich", "is killed", /signal 9/],
    ["mpich", "exits with 3", /Rank 1 of 2 exited with code 3/],
    ["openmpi", "finishes early", finishedEarly],
    ["threads", "finishes early", finishedEarly],
  ]) {
    testWith(launcher)(`${ending}, on ${launcher}`, async () => {
      const { status, stdout, stderr } = await launch({ launcher, ranks: 2, args: [endings, ending] });
      expect(stdout + stderr).toMatch(message);
      expect(stdout).not.toContain("The wait ended");
      expect(status).not.toBe(0);
    });
  }

  for (const launcher of ["openmpi", "mpich"]) {
    testWith(launcher)(`throws before it has started MPI, on ${launcher}`, async () => {
      const args = source(`
        if ((process.env.PMI_RANK ?? process.env.PMIX_RANK) === "1") throw new Error("No such file.");
        getCommunicator().barrier();`);
      const { status, stderr } = await launch({ launcher, ranks: 2, args, seconds: 15 });
      expect(stderr).toContain("No such file.");
      expect(status).not.toBe(0);
    });
  }
});

describeOnRanks(new URL("./large.ranks.js", import.meta.url), [{ launcher: "mpich", ranks: 2 }]);

testWith("mpich")("MPI that another addon started is used, and left to it, on mpich", async () => {
  const args = source(`
    process.dlopen({ exports: {} }, ${JSON.stringify(foreign)});
    const sum = Int32Array.of(3);
    getCommunicator().allReduce(sum);
    console.log("sum", sum[0]);`);
  const result = await launch({ launcher: "mpich", ranks: 2, args, env: { MPI_SONAME: "libmpich.so.12" } });
  expect(result.status, result.stderr).toBe(0);
  expect(result.stdout.match(/sum 6|MPI is still ours/g)).toHaveLength(4);
});

test.skipIf(!isInstalled("openmpi") || !isInstalled("mpich"))(
  "the other family's library is an error, on openmpi",
  async () => {
    const { status, stderr } = await launch({
      launcher: "openmpi",
      ranks: 2,
      args: source('getCommunicator("mpich");'),
    });
    expect(stderr).toMatch(/Open MPI's mpirun started 2 processes, but libmpich.so.12 says that there are 1/);
    expect(status).not.toBe(0);
  },
);

const attempt = (choices) =>
  runModule(`
    import { getCommunicator } from "ketwork/comm";
    for (const choice of ${JSON.stringify(choices)}) {
      try {
        console.log(getCommunicator(choice).size);
      } catch (error) {
        console.log(error.code, error.message);
      }
    }`).stdout.split("\n");

test("a library that is missing, or is not MPI, is named with the cure", () => {
  const [missing, other, alone] = attempt([
    { name: "openmpi", soname: "libnone.so.1" },
    { name: "mpi", soname: foreign },
    "mpi",
  ]);
  expect(missing).toMatch(/^UNAVAILABLE .*Cannot open Open MPI \(.*libnone\.so\.1.*openmpi-bin.*`soname`/);
  expect(other).toMatch(/^UNAVAILABLE .*does not define MPI_Get_library_version/);
  expect(alone).toBe("1");
});

testWith("mpich")("a process keeps to the library and settings that it opened, on mpich", () => {
  const choices = [
    { name: "openmpi", soname: "libmpich.so.12" },
    "mpich",
    "mpi",
    "openmpi",
    { name: "mpi", pieceBytes: 64 },
  ];
  expect(attempt(choices)).toEqual([
    expect.stringMatching(/^UNAVAILABLE .*libmpich.so.12 is MPICH/),
    "1",
    "1",
    expect.stringMatching(/^UNSUPPORTED .*plugin "mpich", and cannot change to "openmpi"/),
    expect.stringMatching(/^UNSUPPORTED .*pieceBytes/),
    "",
  ]);
});

test("ranks on one machine share its cores, unless KETWORK_THREADS says otherwise", () => {
  const threads = (env) => {
    const source = `
      import { createRequire } from "node:module";
      console.log(createRequire(import.meta.url)("./build/Release/ketwork.node").machine.info().threads);`;
    return Number(runModule(source, { env: { KETWORK_THREADS: "", ...env } }).stdout);
  };
  expect(threads({ OMPI_COMM_WORLD_LOCAL_SIZE: "4096" })).toBe(1);
  expect(threads({ MPI_LOCALNRANKS: "1" })).toBe(threads({}));
  expect(threads({ MPI_LOCALNRANKS: "4096", KETWORK_THREADS: "3" })).toBe(3);
});
