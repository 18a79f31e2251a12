import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cliPath } from "../support/cli.js";
import { temporaryProject } from "../support/project.js";

const { cwd, write } = temporaryProject();

/** Says when the job has begun. */
const announcer = write(
  "announcer.js",
  `import { getDefaultRuntime } from "ketwork";
   const { events } = getDefaultRuntime();
   events.on("progress", ({ job }) => {
     if (job !== process.env.JOB) return;
     events.removeAllListeners();
     process.send("working", () => process.disconnect());
   });
   export default { name: "announcer", apiVersion: 1, provides: [] };`,
);

async function interrupt(job, args) {
  const stdio = ["ignore", "pipe", "pipe", "ipc"];
  const child = spawn(process.execPath, [cliPath, ...args, "--plugin", announcer], {
    cwd,
    stdio,
    env: { ...process.env, JOB: job },
  });
  child.once("message", () => child.kill("SIGINT"));
  const [stdout, stderr, [status]] = await Promise.all([
    child.stdout.toArray(),
    child.stderr.toArray(),
    once(child, "exit"),
  ]);
  return { status, stdout: stdout.join(""), stderr: stderr.join("") };
}

const interrupted = { status: 130, stdout: "", stderr: "error: The job was aborted.\n" };

test("Ctrl-C stops a circuit", async () => {
  write("deep.qasm", "qubit[22] q; for int n in [1:400] { rx(n) q; for int m in [1:21] cx q[m - 1], q[m]; }");
  expect(await interrupt("sampleAsync", ["run", "deep.qasm"])).toEqual(interrupted);
});

test("Ctrl-C stops a sweep, and keeps its counts", async () => {
  const sweep =
    "qec memory --code surface --distance 3 --noise 0.01 --decoder matching --max-shots 1e12 --max-errors 1e12";
  expect(await interrupt("runMemoryExperiment", [...sweep.split(" "), "--results", "counts.json"])).toEqual(
    interrupted,
  );
  expect(JSON.parse(readFileSync(join(cwd, "counts.json"), "utf8")).points[0].shots).toBeGreaterThan(0);
});

test("Ctrl-C leaves no half of a file", async () => {
  write("coin.stim", "X_ERROR(0.5) 0\nM 0\nDETECTOR rec[-1]");
  expect(
    await interrupt("sampleToFiles", "qec sample --circuit coin.stim --shots 2e9 --out shots.b8".split(" ")),
  ).toEqual(interrupted);
  expect(existsSync(join(cwd, "shots.b8"))).toBe(false);
});
