// Plans a network under a memory limit, stores the plan, and contracts it whole and in groups of slices.
import { Network } from "ketwork/tensornet";
import { expression, operands } from "./four-tensors.js";

using network = await Network.create(expression, operands, { memoryLimit: 200_000 });
const { cost, slices, slicedModes, largestTensor } = network.info;
console.log(`${cost} multiplications in ${slices} slices of [${slicedModes}]; largest tensor ${largestTensor}`);
console.log(`whole: ${(await network.contract(operands)).data[0].toFixed(8)}`);

using stored = await Network.fromJSON(JSON.stringify(network));
const even = await stored.contract(operands, { slices: { start: 0, step: 2 } });
const odd = await stored.contract(operands, { slices: { start: 1, step: 2 } });
console.log(`in two groups: ${(even.data[0] + odd.data[0]).toFixed(8)}`);
