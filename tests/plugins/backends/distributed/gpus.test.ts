import { getState, kernel, observe, op, sample } from "ketwork";
import { StateVector } from "ketwork/statevector";
import { backendConformance } from "ketwork/testing";
import { beforeEach, describe, expect, test } from "vitest";
import { checkCircuit } from "../../../native/statevector/agreement.js";
import { families } from "../../../native/statevector/circuit-families.js";
import { useCudaEmulator } from "../../../support/cuda-emulator.js";
import { expectClose } from "../../../support/expectations.js";
import { failure } from "../../../support/failure.js";

const emulator = useCudaEmulator();
beforeEach(() => emulator.configure({ deviceCount: 4 }));

const KIB = 1 / 1024;
const name = "distributed";
const circuit = families.brickwork(10, 1);
const expected = getState(circuit, { backend: "statevector" }).amplitudes();

/** What the emulator has seen once the circuit has run, rightly, and its state is still there. */
function usageWith(options) {
  const before = emulator.usage().launches;
  using state = getState(circuit, { backend: { name, device: "cuda", ...options } });
  const usage = emulator.usage();
  expectClose(state.amplitudes(), expected, 1e-12);
  return { ...usage, launches: usage.launches - before };
}

describe.each([
  ["four GPUs", { deviceIds: [0, 1, 2, 3], dataTransferBufferBits: 10 }],
  ["one GPU and host memory", { maxGpuMemoryMb: KIB }],
  ["two GPUs that are not joined, and host memory", { deviceIds: [3, 1], p2pDeviceBits: 0, maxGpuMemoryMb: KIB }],
])("on %s", (_, options) => {
  test.each(Object.keys(families))("%s circuits agree with the naive reference", (family) => {
    checkCircuit(families[family](9, 5), 5, name, options);
  });
});

describe("the conformance kit, on two GPUs", () => {
  for (const check of backendConformance({ name, deviceIds: [0, 1] }, { shots: 500 })) test(check.name, check.run);
});

test("a kernel that adds qubits as it goes outgrows one GPU, and then two", () => {
  const growing = kernel((k) => {
    let last = k.qubit();
    k.ry(0.7, last);
    for (let count = 1; count < 8; count++) {
      const [next, coin] = [k.qubit(), count % 3 === 1 ? k.qubit() : undefined];
      k.cx(last, next);
      k.rx(0.3 * count, next);
      if (coin && k.measure(coin)) k.x(next);
      last = next;
    }
  });
  const backend = { name, deviceIds: [0, 1], maxGpuMemoryMb: 2 * KIB };
  const alone = getState(growing(), { backend: "statevector" }).amplitudes();
  expectClose(getState(growing(), { backend }).amplitudes(), alone, 1e-12);
});

describe("the options", () => {
  test("deviceIds names the GPUs that hold the state", () => {
    usageWith({});
    emulator.reset();
    emulator.configure({ deviceCount: 4 });
    expect(usageWith({ deviceIds: [3, 1] }).contexts).toEqual([1, 3]);
  });

  test("a state that is larger than the GPU runs, unless maxCpuMemoryMb forbids it", () => {
    emulator.configure({ deviceMemory: 2 ** 21 });
    const ghz = kernel((k) => {
      const q = k.qubits(18);
      k.ry(0.8, q[17]);
      for (let n = 0; n < 17; n++) k.cx(q[17], q[n]);
    });
    const observed = (backend) => observe(ghz(), op`Z3`, { backend }).expectation;
    expect(() => observed("cuda")).toThrow(failure("OUT_OF_MEMORY", /18 qubits/));
    const backend = { name, device: "cuda", dataTransferBufferBits: 16 };
    expect(observed(backend)).toBeCloseTo(Math.cos(0.8), 12);
    expect(observed({ ...backend, maxCpuMemoryMb: 3 })).toBeCloseTo(Math.cos(0.8), 12);
    for (const maxCpuMemoryMb of [0, 2.9]) {
      expect(() => observed({ ...backend, maxCpuMemoryMb })).toThrow(failure("OUT_OF_MEMORY", /18 qubits need 4 MiB/));
    }
  });

  test("maxGpuMemoryMb bounds what the state takes on the GPU", () => {
    const held = (maxGpuMemoryMb) => {
      using _ = getState(kernel((k) => void k.qubits(20))(), { backend: { name, maxGpuMemoryMb } });
      return Math.floor(emulator.usage().allocatedBytes / 2 ** 20);
    };
    expect(held(16) - held(5)).toBe(12);
  });

  test("a smaller buffer takes more pieces, and p2pDeviceBits another way between GPUs", () => {
    const deviceIds = [0, 1];
    const small = usageWith({ deviceIds, dataTransferBufferBits: 8 }).launches;
    expect(small).toBeGreaterThan(4 * usageWith({ deviceIds }).launches);
    // Only copies through the host need scratch memory on the GPUs for the amplitudes.
    const held = (p2pDeviceBits) => {
      using state = new StateVector(17, { deviceIds, p2pDeviceBits }).initialize("uniform");
      for (let qubit = 0; qubit < 17; qubit++) state.applyMatrix([0.6, 0.8, -0.8, 0.6], [qubit]);
      return emulator.usage().allocatedBytes;
    };
    const direct = held(1);
    expect(held(0) - direct).toBeGreaterThan(2 ** 19);
  });

  test("fusionEnable: false launches once for each gate", () => {
    expect(usageWith({ fusionEnable: false }).launches).toBeGreaterThanOrEqual(circuit.operations.length);
    expect(usageWith({}).launches).toBeLessThan(5);
  });

  test("migrationLevel and hostThreads change the work, and not the answer", () => {
    const options = { deviceIds: [0, 1, 2, 3], maxGpuMemoryMb: KIB };
    const [first, last] = [0, 1].map((migrationLevel) => usageWith({ ...options, migrationLevel }).launches);
    expect(first).not.toBe(last);
    expect(usageWith({ ...options, hostThreads: 1 }).launches).toBe(last);
  });

  test.each([
    [{ deviceIds: [0, 1, 2] }, /power of two of different GPUs/],
    [{ deviceIds: [1, 1] }, /different GPUs/],
    [{ deviceIds: [4] }, /from 0 to 3/],
    [{ deviceIds: [0], device: "cpu" }, /"deviceIds" is for GPUs/],
    [{ maxGpuMemoryMb: 4096 }, /only 1024 MiB/],
    [{ deviceIds: [0, 1], p2pDeviceBits: 2 }, /at most 1/],
    [{ deviceIds: [0, 1], globalIndexBits: [1, 1] }, /sum of globalIndexBits is 2/],
    [{ deviceIds: [0, 1], migrationLevel: 2 }, /migrationLevel is 2/],
  ])("%j is refused", (options, message) => {
    expect(() => sample(circuit, { backend: { name, ...options } })).toThrow(failure("INVALID_OPTION", message));
  });
});
