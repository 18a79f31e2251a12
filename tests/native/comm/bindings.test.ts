import { allocateBuffer } from "ketwork/comm";
import { describe, expect, test } from "vitest";
import { nativeDomain } from "../../../native/addon.js";
import { detectLaunch } from "../../../native/comm/launcher.js";
import { buildLibrary } from "../../support/c-library.js";
import { useCudaEmulator } from "../../support/cuda-emulator.js";
import { failure } from "../../support/failure.js";
import { expectFlatMemory } from "../../support/flat-memory.js";
import { fuzzBindings } from "../../support/fuzz/bindings.js";

const emulator = useCudaEmulator();
const probe = buildLibrary("tests/native/comm/probe.c");

describe.each(["cpu", "cuda"] as const)("a buffer on the %s", (device) => {
  test("starts as zeros, and is read and written through its views", () => {
    using buffer = allocateBuffer(32, { device });
    buffer.subarray(8).subarray(4, 20).write(Int32Array.of(7, 8), 4);
    expect([...buffer.read(new Int32Array(8))]).toEqual([0, 0, 0, 0, 7, 8, 0, 0]);
    expect([buffer.device, allocateBuffer(0, { device }).byteLength]).toEqual([device, 0]);
  });

  test("refuses ranges outside it, and use after dispose", () => {
    const buffer = allocateBuffer(16, { device });
    const half = buffer.subarray(0, 8);
    expect(() => half.write(new Uint8Array(9))).toThrow(failure("INVALID_ARGUMENT", /0 to 9 .* buffer of 8/));
    expect(() => buffer.subarray(-1)).toThrow(failure("INVALID_ARGUMENT"));
    expect(() => buffer.read([1] as never)).toThrow(failure("INVALID_ARGUMENT", /typed array/));
    expect(() => allocateBuffer(2 ** 50, { device })).toThrow(failure("OUT_OF_MEMORY"));
    buffer.dispose();
    expect(() => half.read(new Uint8Array(1))).toThrow(failure("DISPOSED"));
  });
});

test("dispose frees a GPU's memory at once", () => {
  const before = emulator.usage().allocatedBytes;
  const buffer = allocateBuffer(4096, { device: "cuda", deviceId: 1 });
  expect(emulator.usage().allocatedBytes).toBe(before + 4096);
  buffer.dispose();
  expect(emulator.usage().allocatedBytes).toBe(before);
  expect(() => allocateBuffer(1, { deviceId: 1 })).toThrow(failure("INVALID_OPTION"));
});

test("buffers leave nothing behind", () => expectFlatMemory(() => allocateBuffer(2 ** 13)));

test("the bindings of buffers give a result or a KetworkError", () =>
  fuzzBindings("buffers", [
    () => {
      using buffer = allocateBuffer(64);
      buffer.write(new Uint8Array(8), 3);
      buffer.read(new Uint8Array(16), 48);
    },
  ]));

test("the bindings of messages give a result or a KetworkError", async () => {
  const link = nativeDomain("link");
  expect(() => link.test(1, 0)).toThrow(failure("DISPOSED"));
  link.open(probe, true);
  expect(() => link.open(probe, true)).toThrow(failure("UNSUPPORTED", /only one/));
  // The names of libraries are left out: a damaged one would only name another file.
  const { allocate } = nativeDomain("buffers");
  const exports = { allocate, send: link.send, receive: link.receive, test: link.test };
  const scenario = () => {
    for (const data of [new Uint8Array(32), exports.allocate(32)]) exports.receive(data, 8, 24, 1, 2 ** 31);
    exports.test(exports.send(new Uint8Array(32), 4, 16, 1, 0), 10);
  };
  await fuzzBindings("link", [scenario], { exports });
});

test.each([
  [{}, undefined],
  [{ SLURM_PROCID: "0", SLURM_NTASKS: "8" }, undefined],
  [{ SLURM_PROCID: "5", SLURM_STEP_NUM_TASKS: "8", SLURM_LOCALID: "1" }, [undefined, 5, 8, 1]],
  [
    { SLURM_PROCID: "0", SLURM_STEP_NUM_TASKS: "1", PMI_RANK: "3", PMI_SIZE: "4", MPI_LOCALRANKID: "1" },
    ["mpich", 3, 4, 1],
  ],
  [{ OMPI_COMM_WORLD_RANK: "1", OMPI_COMM_WORLD_SIZE: "2", PMIX_RANK: "1" }, ["openmpi", 1, 2, undefined]],
  [{ PMIX_RANK: "7" }, [undefined, 7, undefined, undefined]],
])("the launcher is told from %o", (environment, expected) => {
  const launch = detectLaunch(environment);
  expect(launch && [launch.family, launch.rank, launch.size, launch.localRank]).toEqual(expected);
});
