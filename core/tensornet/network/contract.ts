import { type Communicator, resolveComm } from "../../comm/index.js";
import { checkOptions, type Steps } from "../../extension/index.js";
import type { Tensor } from "../../math/index.js";
import { type Expression, type NetworkShape, parseNetwork } from "../paths/index.js";
import { Contraction, type ContractionSettings } from "./contraction.js";
import type { Numbers } from "./engine.js";
import { checkList, checkOperand, commonType, numbersOfAll, type Operand } from "./operands.js";
import { type ContractOptions, contractSchema } from "./options.js";
import { planningInputs, planOnRanks, runOnRanks } from "./ranks.js";

/** The part of the job that the search counts as. */
const SEARCH_SHARE = 0.1;

function* contractOnce(
  comm: Communicator,
  network: NetworkShape,
  operands: readonly Numbers[],
  settings: ContractionSettings,
): Steps<Operand> {
  const planned = yield* planOnRanks(comm, network, settings, [0, SEARCH_SHARE]);
  using contraction = new Contraction(network, planned, settings);
  return yield* contraction.output(operands, { comm, progress: [SEARCH_SHARE, 1] });
}

/** Evaluates an einsum. The result is complex if any operand is. Leave the operands unchanged until it settles. */
export async function contract<Kind extends "real" | "complex">(
  expression: Expression,
  operands: readonly Tensor<Kind>[],
  options?: ContractOptions,
): Promise<Tensor<Kind>> {
  const { comm: choice, ...checked } = checkOptions(contractSchema, options, "contract");
  checkList(operands);
  const tensors = Array.from(operands, (operand, n) => checkOperand(operand, `Operand ${n}`));
  const shapes = tensors.map((tensor) => tensor.shape);
  const network = parseNetwork(expression, shapes);
  const common = commonType(tensors);
  const type = { kind: common.kind, precision: checked.precision ?? common.precision };
  const numbers = numbersOfAll(tensors, shapes, type);
  const comm = resolveComm(choice, checked.runtime);
  const settings = { ...checked, type, localRank: comm.localRank };
  const description = { name: "contract", inputs: { ...planningInputs(network, settings), operands: numbers } };
  const result = await runOnRanks(comm, description, checked, (own) => contractOnce(own, network, numbers, settings));
  return result as Tensor<Kind>;
}
