// Only the last operand changes, so the product of the other three is computed once.
import { Network } from "ketwork/tensornet";
import { expression, operands, sampleTensor } from "./four-tensors.js";

const path = [
  [0, 1],
  [0, 2],
  [0, 1],
];
using network = await Network.create(expression, operands, { path, constants: [0, 1, 2] });
for (const phase of [3, 4, 5]) {
  const start = performance.now();
  const result = await network.contract([...operands.slice(0, 3), sampleTensor(phase)]);
  console.log(`${result.data[0].toFixed(8)} in ${(performance.now() - start).toFixed(1)} ms`);
}
