import { type Choice, defineExtensionPoint, type OptionsOf, type PluginName } from "../extension/index.js";
import { Operator } from "../operators/operator.js";

/** The generators from which ADAPT-VQE builds an ansatz, each Hermitian or anti-Hermitian. */
export type OperatorPool = readonly Operator[];

/** Each pool's options under its name. A plugin adds its own by declaration merging. */
// biome-ignore lint/suspicious/noEmptyInterface: plugins fill it in
export interface OperatorPoolOptions {}

export type OperatorPoolChoice = Choice<OperatorPool, OperatorPoolOptions>;

function isPool(value: unknown): value is OperatorPool {
  return Array.isArray(value) && value.every((member) => member instanceof Operator);
}

export const operatorPools = defineExtensionPoint<OperatorPool, [], OperatorPoolOptions>({
  name: "operatorPools",
  noun: "operator pool",
  isInstance: isPool,
});

export function getOperatorPool<Name extends PluginName<OperatorPoolOptions>>(
  name: Name,
  options?: OptionsOf<OperatorPoolOptions, Name>,
): Operator[] {
  return [...operatorPools.get(name, options)];
}
