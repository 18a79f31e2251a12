// Fits the first operand, by gradient descent, so that the network's result is zero.
import { Network } from "ketwork/tensornet";
import { expression, operands } from "./four-tensors.js";

using network = await Network.create(expression, operands, { constants: [1, 2, 3] });
for (let round = 0; round < 4; round++) {
  const result = await network.contract(operands);
  const loss = Array.from(result.data).reduce((sum, value) => sum + value ** 2 / 2, 0);
  console.log(`loss: ${loss.toExponential(3)}`);
  // For this loss the gradient at the output is the output itself.
  const [gradient] = await network.gradients(operands, result);
  for (const [n, slope] of gradient.data.entries()) operands[0].data[n] -= 0.5 * slope;
}
