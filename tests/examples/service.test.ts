import { spawn } from "node:child_process";
import { once } from "node:events";
import { afterAll, expect, test } from "vitest";
import { projectRoot } from "../support/cli.js";

const server = spawn(process.execPath, ["--import", "tsx", "examples/service/server.ts", "0"], { cwd: projectRoot });
afterAll(() => server.kill());
const address = String((await once(server.stdout, "data"))[0]).trim();

async function ask(method, path, body) {
  const response = await fetch(address + path, {
    method,
    body: typeof body === "object" ? JSON.stringify(body) : body,
  });
  return { status: response.status, ...(await response.json()) };
}

const submit = async (request) => `/jobs/${(await ask("POST", "/jobs", request)).id}`;

async function until(path, condition) {
  await expect.poll(async () => condition(await ask("GET", path)), { timeout: 100_000, interval: 20 }).toBe(true);
  return ask("GET", path);
}

const ended = (path) => until(path, (job) => job.state !== "running");

test("a long job reports progress, lets another finish meanwhile, and stops when it is cancelled", async () => {
  const long = await submit({ kind: "memory", distance: 7, noise: 0.005, shots: 1e12 });
  const { progress } = await until(long, (job) => job.progress > 0);

  const short = await submit({ kind: "sample", qasm: "qubit[2] q; x q[0];", shots: 10 });
  expect(await ended(short)).toEqual({ status: 200, state: "done", progress: 1, result: { 10: 10 } });

  expect(await until(long, (job) => job.progress > progress)).toMatchObject({ state: "running" });
  expect(await ask("DELETE", long)).toMatchObject({ state: "cancelled", error: { code: "ABORTED" } });
  expect(await ask("GET", long)).toMatchObject({ status: 404 });
});

test("a job that fails gives its code and its line", async () => {
  const { state, error } = await ended(await submit({ kind: "sample", qasm: "qubit q;\nfoo q;" }));
  expect([state, error]).toEqual(["failed", { code: "PARSE_ERROR", message: expect.stringMatching(/^Line 2/) }]);
});

test.each([
  ["{", 400],
  [{ kind: "memory", distance: 3, noise: 0.1, resultsFile: "counts.json" }, 400],
  [" ".repeat(2 ** 21), 413],
])("wrong request %# is refused", async (body, status) => {
  expect(await ask("POST", "/jobs", body)).toEqual({ status, error: expect.any(String) });
});
