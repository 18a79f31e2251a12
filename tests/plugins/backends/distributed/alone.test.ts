import { getState, kernel, sample } from "ketwork";
import { StateVector } from "ketwork/statevector";
import { describe, expect, test } from "vitest";
import { families } from "../../../native/statevector/circuit-families.js";
import { runModule } from "../../../support/cli.js";
import { expectClose } from "../../../support/expectations.js";
import { failure } from "../../../support/failure.js";
import { expectFlatMemory } from "../../../support/flat-memory.js";
import { randomCircuit } from "../../../support/random-circuits.js";

const alone = { name: "distributed", device: "cpu" };

describe("without a launcher", () => {
  const circuit = randomCircuit({ numQubits: 6, seed: 3, feedback: 4, measure: true });

  test("it is rank 0 of 1, and gives the counts of statevector", () => {
    const [ours, theirs] = [alone, "statevector"].map((backend) => sample(circuit, { backend, seed: 1 }));
    expect(ours).toMatchObject({ backend: "distributed", rank: 0, numRanks: 1, memory: undefined });
    expect(ours.toJSON()).toEqual(theirs.toJSON());
  });

  test("memory lists every shot", () => {
    const result = sample(circuit, { backend: { ...alone, memory: true }, shots: 50 });
    expect(result.memory).toHaveLength(50);
    for (const [bits, count] of result) expect(result.memory.filter((shot) => shot === bits)).toHaveLength(count);
  });

  test("maxCpuMemoryMb bounds the state", () => {
    const backend = { ...alone, maxCpuMemoryMb: 1 };
    const wide = kernel((k, count) => void k.qubits(count));
    expect(sample(wide(16), { backend }).size).toBe(1);
    expect(() => sample(wide(17), { backend })).toThrow(failure("OUT_OF_MEMORY", /memory for 16 qubits/));
    const create = () => new StateVector(17, { maxCpuMemoryMb: 1, device: "cpu" });
    expect(create).toThrow(failure("OUT_OF_MEMORY", /needs 2 MiB .* may use 1 MiB/));
  });

  test("initialSlice must fit the program", () => {
    const backend = { ...alone, initialSlice: [0, 1] };
    expect(sample(kernel((k) => void k.qubit())(), { backend }).mostProbable()).toBe("1");
    expect(() => sample(circuit, { backend })).toThrow(/initialSlice/);
    expect(() => sample(kernel((k) => void k.qubits(2))(), { backend })).toThrow(failure("INVALID_OPTION", /needs 4/));
  });

  test("its states leave no memory behind", () =>
    expectFlatMemory(() => new StateVector(9, { comm: "self", device: "cpu" })));
});

// Another product of the same gates is rounded in another way.
describe.each([
  ["mixed", 12, {}, { fusionEnable: false }],
  ["pairs", 12, {}, { fusionMaxQubit: 1 }],
  ["mixed", 14, {}, { fusionMaxQubit: 2 }],
  ["mixed", 12, {}, { fusionThreshold: 12 }],
  ["mixed", 14, {}, { fusionThreshold: 15 }],
  ["fourier", 12, {}, { diagonalFusionMaxQubit: 0 }],
  ["fourier", 12, { diagonalFusionMaxQubit: 0 }, { diagonalFusionMaxQubit: 7 }],
])("on a %s circuit of %i qubits", (family, numQubits, first, second) => {
  test(`${JSON.stringify(second)} changes how gates are fused, and not the state`, () => {
    const circuit =
      family === "mixed" ? randomCircuit({ numQubits, length: 400, seed: 1 }) : families[family](numQubits, 1);
    const [usual, other] = [first, second].map((options) => getState(circuit, { backend: { ...alone, ...options } }));
    expectClose(other.amplitudes(), usual.amplitudes(), 1e-12);
    expect(other.amplitudes()).not.toEqual(usual.amplitudes());
  });
});

test.runIf(process.platform === "linux")("hostThreads sets the threads of a job", () => {
  const { stdout } = runModule(`
    import { readdirSync } from "node:fs";
    import { kernel, sample } from "ketwork";
    const spread = kernel((k) => k.qubits(18).forEach((qubit) => k.h(qubit)));
    const threadsAfter = (hostThreads) => {
      sample(spread(), { backend: { name: "distributed", device: "cpu", hostThreads } });
      return readdirSync("/proc/self/task").length;
    };
    const one = threadsAfter(1);
    console.log(threadsAfter(4) - one);`);
  expect(stdout.trim()).toBe("3");
});
