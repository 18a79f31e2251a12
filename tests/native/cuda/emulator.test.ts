import { afterEach, describe, expect, test } from "vitest";
import { runModule } from "../../support/cli.js";
import { emulatedAddonPath, useCudaEmulator } from "../../support/cuda-emulator.js";
import { failure } from "../../support/failure.js";

const emulator = useCudaEmulator();
const run = (name, ...input) => [...emulator.runScenario(name, Float64Array.from(input))];
const fault = (message) => failure("DEVICE_FAILED", message);
const eachThread = (value) => Array.from({ length: 64 }, (_, thread) => value(thread));
const garbage = Array(5).fill(Number.NaN);

afterEach(() => expect(emulator.usage().allocatedBytes).toBe(0));

describe("memory", () => {
  test("device memory starts as garbage, and so does shared memory in every block", () => {
    expect(run("allocate", 5)).toEqual(garbage);
    expect(run("staticShared", 4)).toEqual(garbage);
    expect(run("dynamicShared", 4)).toEqual(garbage);
  });

  test.each([
    ["dereferenceOnHost", "SIGABRT"],
    ["copyOnHost", "SIGSEGV"],
  ])("%s ends the process", (name, signal) => {
    const child = `require(process.argv[1]).emulator.runScenario("${name}", new Float64Array(2))`;
    const { stdout } = runModule(`
      import { spawnSync } from "node:child_process";
      const command = [process.execPath, "--eval", ${JSON.stringify(child)}, ${JSON.stringify(emulatedAddonPath)}];
      console.log(spawnSync("sh", ["-c", 'ulimit -c 0; exec "$@"', "sh", ...command]).signal);
    `);
    expect(stdout.trim()).toBe(signal);
  });

  describe.each(["readAt", "writeAt", "addAt", "staticShared", "dynamicShared"])("%s, with 5 elements", (name) => {
    test.each([0, 4])("allows index %i", (index) => expect(run(name, index)).toHaveLength(5));
    test.each([-1, 5, 9000])("refuses index %i", (index) => {
      expect(() => run(name, index)).toThrow(fault(/out of bounds.*in thread \(0, 0, 0\).*cudaErrorIllegalAddress/));
    });
  });

  test.each([
    ["readMisaligned", /cudaErrorMisalignedAddress/],
    ["readHostMemory", /host address/],
    ["readFreedMemory", /freed buffer/],
    ["copyPastEnd", /not within one allocation/],
  ])("%s fails", (name, message) => expect(() => run(name, 1)).toThrow(fault(message)));

  test("a kernel reads its own device's memory, and no other's", () => {
    expect(run("readMemoryOfDevice", 0)[0]).toBe(7);
    expect(() => run("readMemoryOfDevice", 1)).toThrow(fault(/memory of device 1/));
  });

  test("a fault ruins the device until it is reset", () => {
    expect(() => run("readAt", 5)).toThrow(fault(/offset 40 of a buffer of 40 bytes/));
    expect(() => run("allocate", 1)).toThrow(fault(/offset 40/));
    emulator.reset();
    expect(run("addAt", 1)).toEqual([0, 1, 0, 0, 0]);
  });

  test("allocation fails when the device is full", () => {
    emulator.configure({ deviceMemory: 1024 });
    expect(run("allocate", 128)).toHaveLength(128);
    expect(() => run("allocate", 129)).toThrow(failure("OUT_OF_MEMORY", /1.008 KiB of GPU memory: out of memory/));
    expect(() => run("allocate", 2 ** 62)).toThrow(failure("OUT_OF_MEMORY", /32 EiB/));
  });

  test.each([0, 1, 2])("allocation %i can be made to fail, once", (allocationsBeforeFailure) => {
    emulator.configure({ allocationsBeforeFailure });
    expect(() => run("doubleThroughStaging", 1)).toThrow(failure("OUT_OF_MEMORY"));
    expect(run("doubleThroughStaging", 1)).toEqual([2]);
  });
});

describe("threads", () => {
  test("a missing barrier shows in one order or the other", () => {
    const looksRight = (writer) => run("forgetBarrier", writer).every((value) => value === 7);
    emulator.configure({ threadOrder: "forward" });
    expect([looksRight(0), looksRight(63)]).toEqual([true, false]);
    emulator.configure({ threadOrder: "reverse" });
    expect([looksRight(0), looksRight(63)]).toEqual([false, true]);
    emulator.reset();
    expect([looksRight(0), looksRight(0)].sort()).toEqual([false, true]);
  });

  describe.each(["forward", "reverse"])("in %s order", (threadOrder) => {
    const runInOrder = (name, input) => {
      emulator.configure({ threadOrder });
      return run(name, input);
    };

    test.each([
      ["leaveBeforeBarrier", 63, /only 63 of 64 threads reach the barrier at .*threads.cu:\d+/],
      ["splitBarriers", 32, /different barriers/],
      ["shuffleHalfWarp", 0xffffffff, /not every lane of the warp mask 0xffffffff/],
      ["shuffleHalfWarp", 0xff, /leaves out its caller/],
      ["mixWarpOperations", 16, /reaches the same operation/],
    ])("%s(%i) fails", (name, input, message) => expect(() => runInOrder(name, input)).toThrow(fault(message)));

    test.each([
      ["leaveBeforeBarrier", 64, () => 16],
      ["splitBarriers", 64, () => 1],
      ["shuffleHalfWarp", 0xffff, (t) => (t % 32 < 15 ? t + 1 : t % 32 === 15 ? Number.NaN : 0)],
      ["useWarpFunction", 0, (t) => t - (t % 8) + 3],
      ["useWarpFunction", 1, (t) => (t % 16 < 3 ? t : t - 3)],
      ["useWarpFunction", 2, (t) => (t % 16 > 12 ? t : t + 3)],
      ["useWarpFunction", 3, (t) => t ^ 5],
      ["useWarpFunction", 4, (t) => (t < 32 ? 2 : 2 ** 31)],
      ["useWarpFunction", 5, (t) => (t < 32 ? 1 : 2)],
      ["useWarpFunction", 6, () => 2],
      ["passToken", 0, (t) => t],
    ])("%s(%i) works", (name, input, value) => expect(runInOrder(name, input)).toEqual(eachThread(value)));
  });

  test("blocks can wait for each other, each with its own shared memory, and one's fault ends them all", () => {
    expect(run("meetBlocks", 9)).toEqual([0, 1, 2, 3]);
    expect(() => run("meetBlocks", 2)).toThrow(fault(/out of bounds.*of block \(2, 0, 0\)/));
  });

  test("atomics", () => expect(run("atomics")).toEqual([8128, -128, -127, 127, 255, 128, 9, 1]));
});

describe("limits", () => {
  test.each([
    [[2, 3, 4], [5, 6, 7], 0],
    [[1, 1, 1], [1024, 1, 1], 48 * 1024],
    [[1, 65535, 1], [1, 1, 1], 0],
    [[1, 1, 1], [1, 1, 64], 99 * 1024],
  ])("a grid of %j, blocks of %j and %i shared bytes run each thread once", (grid, block, shared) => {
    const threads = [...grid, ...block].reduce((product, size) => product * size);
    expect(run("launchShape", ...grid, ...block, shared)).toEqual([(threads * (threads - 1)) / 2]);
  });

  test.each([
    [[1, 1, 1], [1025, 1, 1], 0, /block of \(1025, 1, 1\)/],
    [[1, 1, 1], [32, 33, 1], 0, /block of/],
    [[1, 1, 1], [1, 1, 65], 0, /block of/],
    [[1, 1, 1], [0, 1, 1], 0, /block of/],
    [[0, 1, 1], [1, 1, 1], 0, /grid of/],
    [[2 ** 31, 1, 1], [1, 1, 1], 0, /grid of/],
    [[1, 65536, 1], [1, 1, 1], 0, /grid of/],
    [[1, 1, 65536], [1, 1, 1], 0, /grid of/],
    [[1, 1, 1], [1, 1, 1], 99 * 1024 + 1, /shared memory/],
  ])("a grid of %j, blocks of %j and %i shared bytes are refused", (grid, block, shared, message) => {
    expect(() => run("launchShape", ...grid, ...block, shared)).toThrow(fault(message));
  });

  test("static shared memory ends at 48 KiB", () => {
    expect(run("largeStaticShared", 6144)[0]).toBe(6143);
    expect(() => run("largeStaticShared", 6145)).toThrow(fault(/limit on static shared memory/));
  });
});

describe("streams", () => {
  test.each([
    ["readBackPinned", 0, Number.NaN],
    ["reusePinnedSource", 0, 8],
    ["crossStreams", 0, Number.NaN],
    ["crossStreams", 1, Number.NaN],
  ])("%s on device %i is right only with its wait", (name, device, wrong) => {
    expect(run(name, 1, device)).toEqual([7]);
    expect(run(name, 0, device)).toEqual([wrong]);
  });

  test("devices must exist, and keep their events to themselves", () => {
    expect(() => run("crossStreams", 1, 2)).toThrow(failure("UNAVAILABLE", /cudaErrorInvalidDevice/));
    expect(() => run("recordOnOtherDevice")).toThrow(fault(/different devices/));
  });

  test("a kernel keeps running, and answers the host through mapped memory", () => {
    expect(run("converse", 3, -4, 0.5)).toEqual([9, 16, 0.25]);
  });

  test("host threads run kernels at the same time", async () => {
    const inputs = Array.from({ length: 24 }, (_, job) => new Float64Array(1024).fill(job));
    const alone = inputs.map((input) => emulator.runScenario("collectives", input).join());
    const together = await Promise.all(inputs.map((input) => emulator.runScenarioAsync("collectives", input).promise));
    expect(together.map((results) => results.join())).toEqual(alone);
  });
});
