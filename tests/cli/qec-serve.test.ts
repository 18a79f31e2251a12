import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { connectToDecoder } from "ketwork/realtime";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { cliPath, ketwork } from "../support/cli.js";
import { failure } from "../support/failure.js";

const folder = mkdtempSync(join(tmpdir(), "serve-"));
afterAll(() => rmSync(folder, { recursive: true }));
const dem = join(folder, "model.dem");
writeFileSync(dem, "detector(0) D0\ndetector(1) D1\nerror(0.1) D0 L0\nerror(0.1) D0 D1\nerror(0.1) D1\n");

async function serve(flags, env = {}) {
  const args = [cliPath, "qec", "serve", "--dem", dem, "--json", ...flags];
  const child = spawn(process.execPath, args, { env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill("SIGKILL"));
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const next = async () => JSON.parse((await lines.next()).value);
  return { child, next, exit: once(child, "exit"), greeting: await next() };
}

test("it prints its address, answers each round, and ends after its last controller", async () => {
  const flags = "--decoder sliding-window --option windowSize=1 --transport shared-memory --connections 1";
  const { greeting, next, exit } = await serve(flags.split(" "));
  expect(greeting).toMatchObject({ address: { name: "shared-memory" }, detectors: 2, observables: 1 });
  const remote = await connectToDecoder(greeting.address);
  expect([(await remote.push([0])).done, (await remote.push([1])).done]).toEqual([false, true]);
  remote.close();
  expect(await next()).toEqual({ connections: 1, shots: 1, rounds: 2, failures: 0, seconds: expect.any(Number) });
  expect(await exit).toEqual([0, null]);
});

test("it takes its secret from the environment, and Ctrl-C ends it in good order", async () => {
  const secret = "sixteen letters!";
  const { child, greeting, next, exit } = await serve(["--decoder", "matching"], { KETWORK_LINK_SECRET: secret });
  await expect(connectToDecoder(greeting.address)).rejects.toEqual(failure("DISCONNECTED", /secrets differ/));
  using remote = await connectToDecoder({ ...greeting.address, secret });
  expect([...(await remote.push([1, 0])).observables]).toEqual([1]);
  child.kill("SIGINT");
  expect([(await next()).shots, await exit]).toEqual([1, [0, null]]);
});

test("a wrong option of the transport is a wrong call", () => {
  const call = ketwork(["qec", "serve", "--dem", dem, "--decoder", "matching", "--transport-option", "prot=1"]);
  expect(call).toEqual({ status: 2, stdout: "", stderr: expect.stringMatching(/Did you mean "port"/) });
});
