import { contract } from "ketwork/tensornet";
import { test } from "vitest";
import { einsumOf, elementTypes, expectTensor, naiveEinsum } from "../../support/einsum.js";
import { machineHasSimd } from "../../support/simd-levels.js";

process.env.KETWORK_SIMD = "baseline";

test.runIf(machineHasSimd("baseline")).each(elementTypes)("a skinny product, $kind and $precision", async (type) => {
  const { expression, operands } = einsumOf("ab,bc->ac", { a: 7, b: 70, c: 91 }, type);
  expectTensor(await contract(expression, operands), naiveEinsum(expression, operands));
});
