import { getState, Tensor } from "ketwork";
import { contract, Network } from "ketwork/tensornet";
import { expect, test } from "vitest";
import { useCudaEmulator } from "../../support/cuda-emulator.js";
import {
  einsumOf,
  elementTypes,
  expectTensor,
  kernelCases,
  naiveEinsum,
  randomEinsum,
  randomTensor,
} from "../../support/einsum.js";
import { expectClose } from "../../support/expectations.js";
import { randomCircuit } from "../../support/random-circuits.js";
import { referenceAmplitudes } from "../../support/reference-backend.js";

const emulator = useCudaEmulator();
const device = "cuda";

// Each case takes one type in turn, since the kernels are the same for all.
test.each(kernelCases.map((row, n) => [...row, elementTypes[(n + 2) % 4]]))("%s", async (_, text, extents, type) => {
  const { expression, operands } = einsumOf(text, extents, type);
  expectTensor(await contract(expression, operands, { device }), naiveEinsum(expression, operands));
  expect(emulator.usage().launches).toBeGreaterThan(1);
});

test("random sliced einsums agree with a naive loop, and their gradients with the CPU's", async () => {
  for (let seed = 0; seed < 24; seed++) {
    const type = elementTypes[seed % 4];
    const { expression, operands, slicedModes, outputShape, random } = randomEinsum(seed, type);
    const options = { slicedModes: slicedModes.slice(0, 1), constants: [0] };
    using onGpu = await Network.create(expression, operands, { ...options, device });
    using onCpu = await Network.create(expression, operands, { ...options, device: "cpu" });
    expectTensor(await onGpu.contract(operands), naiveEinsum(expression, operands));
    expect(onGpu.device).toBe("cuda");
    const outputGradient = randomTensor(random, outputShape, type);
    const expected = await onCpu.gradients(operands, outputGradient);
    const actual = await onGpu.gradients(operands, outputGradient);
    for (const [place, gradient] of actual.entries()) expectTensor(gradient, expected[place].data);
  }
  expect(emulator.usage().allocatedBytes).toBe(0);
});

test('"auto" keeps small steps on the CPU, and takes the GPU for large ones', async () => {
  for (const [side, expected] of [
    [20, "cpu"],
    [104, "cuda"],
  ]) {
    const matrix = Tensor.real([side, side]);
    using network = await Network.create("ab,bc->ac", [matrix, matrix]);
    await network.contract([matrix, matrix]);
    expect(network.device).toBe(expected);
  }
});

test("what does not fit the GPU is refused", async () => {
  const vector = Tensor.real([20_000]);
  const job = contract("a,b->ab", [vector, vector], { device });
  await expect(job).rejects.toMatchObject({ code: "OUT_OF_MEMORY", message: expect.stringContaining("the GPU has") });
});

test("the backend runs on it", () => {
  const circuit = randomCircuit({ numQubits: 5, length: 15, seed: 3 });
  using state = getState(circuit, { backend: { name: "tensornet", device } });
  expectClose(state.amplitudes(), referenceAmplitudes(circuit));
  expect(emulator.usage().launches).toBeGreaterThan(10);
});
