import { runStepsAsync, type Steps } from "../../circuits/execution/steps.js";
import { checkOptions, runJob } from "../../extension/index.js";
import type { Tensor } from "../../math/index.js";
import { type Expression, type NetworkShape, parseNetwork } from "../paths/index.js";
import { Contraction, type ContractionSettings } from "./contraction.js";
import { checkList, checkOperand, commonType, type Operand } from "./operands.js";
import { type ContractOptions, contractSchema } from "./options.js";
import { fitToMemory, searchPath } from "./planning.js";

/** The part of the job that the search counts as. */
const SEARCH_SHARE = 0.1;

function* contractOnce(
  network: NetworkShape,
  operands: readonly Operand[],
  settings: ContractionSettings,
): Steps<Operand> {
  const plan = yield* searchPath(network, settings, [0, SEARCH_SHARE]);
  using contraction = new Contraction(network, yield* fitToMemory(network, plan, settings), settings);
  return yield* contraction.output(contraction.numbersOf(operands), { progress: [SEARCH_SHARE, 1] });
}

/** Evaluates an einsum. The result is complex if any operand is. Leave the operands unchanged until it settles. */
export async function contract<Kind extends "real" | "complex">(
  expression: Expression,
  operands: readonly Tensor<Kind>[],
  options?: ContractOptions,
): Promise<Tensor<Kind>> {
  const checked = checkOptions(contractSchema, options, "contract");
  checkList(operands);
  const tensors = Array.from(operands, (operand, n) => checkOperand(operand, `Operand ${n}`));
  const network = parseNetwork(
    expression,
    tensors.map((tensor) => tensor.shape),
  );
  const common = commonType(tensors);
  const settings = { ...checked, type: { ...common, precision: checked.precision ?? common.precision } };
  const result = await runJob("contract", checked, (job) =>
    runStepsAsync(contractOnce(network, tensors, settings), job),
  );
  return result as Tensor<Kind>;
}
