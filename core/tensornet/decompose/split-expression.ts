import { showValue, wrongArgument } from "../../extension/index.js";
import { type NumberKind, Tensor } from "../../math/index.js";
import { ELLIPSIS, readExpression, showLabel } from "../paths/expression.js";
import type { Label } from "../paths/index.js";
import { Labelled, promoted } from "./labelled.js";

type Lists = readonly (readonly Label[])[];

/** `"ijk->ix,xjk"`, or the labels as lists. The one label that the two outputs share is the new bond. */
export type SplitExpression = string | { readonly inputs: Lists; readonly outputs: Lists };

export interface Split {
  readonly operands: readonly Labelled[];
  /** The labels of the two results, in order. */
  readonly outputs: Lists;
  readonly bond: Label;
  /** Those of the two results without the bond. */
  readonly rows: readonly Label[];
  readonly columns: readonly Label[];
}

function readSides(owner: string, expression: SplitExpression): { inputs: Lists; outputs: Lists } {
  const sides = typeof expression === "string" ? expression.split("->") : [expression?.inputs, expression?.outputs];
  if (sides.length !== 2 || !sides.every((side) => typeof expression === "string" || Array.isArray(side))) {
    const expected = 'an expression such as "ijk->ix,xjk", or { inputs, outputs }';
    throw wrongArgument(owner, `needs ${expected}, but got ${showValue(expression)}`);
  }
  const [inputs, outputs] = sides.map(
    (side) => readExpression(typeof side === "string" ? side : { inputs: side, output: [] }).inputs,
  );
  for (const labels of [...inputs, ...outputs]) {
    if (labels.includes(ELLIPSIS)) throw wrongArgument(owner, 'needs a label for each axis, and takes no "..."');
    const repeated = labels.find((label, axis) => labels.indexOf(label) < axis);
    if (repeated !== undefined) throw wrongArgument(owner, `got the mode ${showLabel(repeated)} twice on one tensor`);
  }
  return { inputs, outputs };
}

function checkOperands(owner: string, inputs: Lists, tensors: readonly Tensor[]): void {
  const seen = new Map<Label, { operand: number; extent: number }>();
  for (const [operand, labels] of inputs.entries()) {
    const tensor = tensors[operand];
    if (!(tensor instanceof Tensor) || tensor.kind === "bytes") {
      throw wrongArgument(owner, `needs real or complex tensors, but operand ${operand} is ${showValue(tensor)}`);
    }
    if (tensor.rank !== labels.length) {
      throw wrongArgument(owner, `got ${labels.length} labels for operand ${operand}, which has ${tensor.rank} axes`);
    }
    if (tensor.size === 0) throw wrongArgument(owner, `cannot split operand ${operand}, which has no elements`);
    for (const [axis, label] of labels.entries()) {
      const own = { operand, extent: tensor.shape[axis] };
      const first = seen.get(label) ?? own;
      seen.set(label, first);
      if (first.extent === own.extent) continue;
      const extents = `${first.extent} on operand ${first.operand} and ${own.extent} on operand ${operand}`;
      throw wrongArgument(owner, `got the mode ${showLabel(label)} with the extents ${extents}`);
    }
  }
}

/** The bond may take the label of a mode that is summed over. */
function findBond(owner: string, inputs: Lists, outputs: Lists): Label {
  const shared = outputs[0].filter((label) => outputs[1].includes(label));
  if (shared.length !== 1) {
    throw wrongArgument(owner, `needs one mode that both outputs share, but got ${shared.length}`);
  }
  const [given, kept] = [inputs.flat(), outputs.flat().filter((label) => label !== shared[0])];
  for (const label of new Set([...given, ...kept])) {
    const count = given.filter((other) => other === label).length;
    if (count === (kept.includes(label) ? 1 : 2)) continue;
    const rule = "each mode on one operand and one output, or on two operands";
    throw wrongArgument(owner, `needs ${rule}, but ${showLabel(label)} is not`);
  }
  return shared[0];
}

export function readSplit(
  owner: string,
  expression: SplitExpression,
  tensors: readonly Tensor[],
  count: number,
): Split {
  const { inputs, outputs } = readSides(owner, expression);
  if (!Array.isArray(tensors) || tensors.length !== count) {
    throw wrongArgument(owner, `needs an array of ${count} tensors, but got ${showValue(tensors)}`);
  }
  if (inputs.length !== count || outputs.length !== 2) {
    const found = `${inputs.length} and ${outputs.length}`;
    throw wrongArgument(owner, `needs an expression with ${count} before "->" and 2 after, but it has ${found}`);
  }
  checkOperands(owner, inputs, tensors);
  const bond = findBond(owner, inputs, outputs);
  const [rows, columns] = outputs.map((labels) => labels.filter((label) => label !== bond));
  const operands = promoted(tensors as Tensor<NumberKind>[]).map(
    (tensor, index) => new Labelled(tensor, inputs[index]),
  );
  return { operands, outputs, bond, rows, columns };
}
