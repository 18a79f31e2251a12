import { execFile } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { buildLibrary } from "../../support/c-library.js";
import { projectRoot, runModule } from "../../support/cli.js";
import { emulatedAddonPath, useCudaEmulator } from "../../support/cuda-emulator.js";

useCudaEmulator();

const mailbox = buildLibrary("examples/comm/mailbox.c");
const probe = buildLibrary("tests/native/comm/probe.c");

function runOnMailbox(size, args) {
  const MAILBOX = mkdtempSync(join(dirname(mailbox), "mail-"));
  const KETWORK_COMM = JSON.stringify({ name: "external", soname: mailbox });
  const run = (rank) =>
    new Promise((resolve) => {
      const env = { ...process.env, MAILBOX, KETWORK_COMM, RANK: rank, SIZE: size };
      execFile(process.execPath, args, { cwd: projectRoot, env, timeout: 60_000 }, (error, stdout, stderr) =>
        resolve({ status: error ? error.code : 0, stdout, stderr }),
      );
    });
  return Promise.all(Array.from({ length: size }, (_, rank) => run(rank)));
}

test("the example plugin passes the kit and every operation, on 3 ranks", async () => {
  expect(await runOnMailbox(3, ["tests/core/comm/operations.ranks.js"])).toEqual([
    { status: 0, stdout: expect.stringMatching(/checks passed on 3 ranks/), stderr: "" },
    ...Array(2).fill({ status: 0, stdout: "", stderr: "" }),
  ]);
});

test("the example plugin ends all ranks when one throws", async () => {
  expect(await runOnMailbox(2, ["tests/plugins/comm/endings.ranks.js", "throws"])).toMatchObject([
    { status: 1, stdout: "" },
    { status: 1, stderr: expect.stringContaining("The qubit escaped") },
  ]);
});

function withProbe(body, env) {
  const source = `
    import { allocateBuffer, getCommunicator } from "ketwork/comm";
    const open = (options) => getCommunicator({ name: "external", soname: ${JSON.stringify(probe)}, ...options });
    const attempt = (work) => {
      try {
        work();
        console.log("done");
      } catch (error) {
        console.log(error.code, error.message);
      }
    };
    ${body}`;
  return runModule(source, { env }).stdout.trim().split("\n");
}

test("a library's faults are reported in its name", () => {
  const body = `
    attempt(() => open({ soname: "./none.so" }));
    for (process.env.PROBE of ["open", "version", "rank", "gap", "send"]) {
      attempt(() => open().send(new Uint8Array(1), 1));
    }`;
  expect(withProbe(body)).toEqual(
    [
      /^UNAVAILABLE .*none\.so.*ketwork_comm\.h/,
      /^COMM_FAILED .*probe\.so failed: no network/,
      /^INVALID_PLUGIN .*has version 99/,
      /^INVALID_PLUGIN .*gave a rank/,
      /^INVALID_PLUGIN .*left a function out/,
      /^COMM_FAILED .*the cable is cut/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

test.each([
  ["{}", /in place/],
  ["{ cudaAware: false }", /^done/],
])("GPU memory goes straight to a library that takes it: %s", (options, expected) => {
  const body = `
    const [comm, buffer] = [open(${options}), allocateBuffer(16, { device: "cuda" })];
    attempt(() => [0, 8].forEach((start) => comm.send(buffer.subarray(start, start + 8), 1)));`;
  expect(withProbe(body, { PROBE: "device", KETWORK_CUDA_ADDON: emulatedAddonPath })).toEqual([
    expect.stringMatching(expected),
  ]);
});
