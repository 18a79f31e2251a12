import { numAvailableGpus } from "ketwork";
import { expect, test, vi } from "vitest";
import { CudaDomain, cudaAvailability, cudaInfo } from "../../native/cuda.js";
import { ketwork, projectRoot, runModule } from "../support/cli.js";
import { emulatedAddonPath, useCudaEmulator } from "../support/cuda-emulator.js";
import { testsNeedingEmulator } from "../support/emulated-tests.js";
import { failure } from "../support/failure.js";

const emulator = useCudaEmulator();

function domainWith(check) {
  const selfCheck = vi.fn(check);
  const logger = { warn: vi.fn() };
  const domain = new CudaDomain("devices", selfCheck);
  return { selfCheck, warn: logger.warn, select: (device, isLarge) => domain.select({ device, isLarge, logger }) };
}

test("each GPU is counted, described and tried", () => {
  emulator.configure({ deviceCount: 3, deviceMemory: 2 ** 20 });
  const gpu = { name: "Emulated GPU", computeCapability: "8.0", multiprocessors: 4, totalMemory: 2 ** 20 };
  expect(numAvailableGpus()).toBe(3);
  expect(cudaInfo()).toEqual({ available: true, path: emulatedAddonPath, gpus: [gpu, gpu, gpu] });
  expect(emulator.usage().launches).toBe(3);
});

test("a GPU that cannot run a kernel is reported", () => {
  emulator.configure({ allocationsBeforeFailure: 1 });
  expect(cudaInfo()).toMatchObject({ available: false, reason: expect.stringMatching(/out of memory/) });
});

test("without a GPU, cuda is an error in CUDA's words, and auto is the CPU", () => {
  emulator.configure({ deviceCount: 0 });
  const { select, selfCheck, warn } = domainWith(() => true);
  expect(numAvailableGpus()).toBe(0);
  expect(cudaAvailability()).toMatch(/no CUDA-capable device is detected \(cudaErrorNoDevice\)/);
  expect(() => select("cuda", true)).toThrow(failure("UNAVAILABLE", /cudaErrorNoDevice/));
  expect(select("auto", true)).toBeUndefined();
  expect(selfCheck).not.toHaveBeenCalled();
  expect(warn).not.toHaveBeenCalled();
});

test("auto takes the GPU for large jobs only, after one self-check", () => {
  const { select, selfCheck } = domainWith((devices) => devices.count() === 2 || "wrong functions");
  expect([select("cpu", true), select("auto", false)]).toEqual([undefined, undefined]);
  expect(selfCheck).not.toHaveBeenCalled();
  expect([select("auto", true).count(), select("cuda", false).count()]).toEqual([2, 2]);
  expect(selfCheck).toHaveBeenCalledTimes(1);
});

test.each([
  ["disagrees", () => "1 is not 2", /devices self-check: 1 is not 2/],
  ["throws", (devices) => devices.probe(7), /devices self-check: `device` must be/],
])("when the self-check %s, auto warns once and cuda is an error", (_, check, message) => {
  const { select, selfCheck, warn } = domainWith(check);
  expect([select("auto", true), select("auto", true)]).toEqual([undefined, undefined]);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(message)]]);
  expect(() => select("cuda", true)).toThrow(failure("UNAVAILABLE", message));
  expect(selfCheck).toHaveBeenCalledTimes(1);
});

test("doctor lists the GPUs", () => {
  expect(JSON.parse(ketwork(["doctor", "--json"]).stdout).cuda).toEqual(cudaInfo());
  expect(ketwork(["doctor"]).stdout).toMatch(/GPU 1 +Emulated GPU/);
});

test("an addon that does not load means no GPUs, and doctor says why", () => {
  const env = { KETWORK_CUDA_ADDON: "missing.node" };
  const count = runModule('import { numAvailableGpus } from "ketwork"; console.log(numAvailableGpus());', { env });
  expect(count).toEqual({ status: 0, stdout: "0\n", stderr: "" });
  expect(ketwork(["doctor"], { env })).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/KETWORK_CUDA_ADDON/),
  });
});

test("where there is no emulator, the files that need it are named, to be skipped", () => {
  expect(testsNeedingEmulator(projectRoot, "linux")).toEqual([]);
  expect(testsNeedingEmulator(projectRoot, "darwin")).toContain("tests/native/cuda/emulator.test.ts");
  expect(testsNeedingEmulator(projectRoot, "darwin")).not.toContain("tests/cli/program.test.ts");
});
