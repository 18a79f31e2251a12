import type { NetworkShape, PathPlan } from "../paths/index.js";
import type { View } from "./code.js";
import type { Views } from "./views.js";

/** A tensor of the contraction: an operand, or what one or two others make. */
export interface Node {
  readonly view: View;
  /** In the order in which to compute them. An only child is summed or copied. */
  readonly children: readonly Node[];
  /** The most elements that computing it holds at once. */
  readonly peak: number;
}

export interface Tree {
  readonly leaves: readonly Node[];
  /** Every other node, each after its children. The last is the output. */
  readonly steps: readonly Node[];
}

function heldBy(node: Node): number {
  return node.children.length === 0 ? 0 : node.view.size;
}

/** The child that gives back more memory when it is done goes first, which is the order of least peak. */
function parentOf(children: Node[], view: View): Node {
  children.sort((a, b) => b.peak - heldBy(b) - (a.peak - heldBy(a)));
  let held = 0;
  let peak = 0;
  for (const child of children) {
    peak = Math.max(peak, held + child.peak);
    held += heldBy(child);
  }
  return { view, children, peak: Math.max(peak, held + view.size) };
}

/** Sums beforehand the modes that only this tensor has, which would multiply the cost of the step. */
function withoutLoneModes(views: Views, node: Node, other: Node, kept: readonly number[]): Node {
  const needed = node.view.modes.filter((mode) => kept.includes(mode) || other.view.modes.includes(mode));
  return needed.length === node.view.modes.length ? node : parentOf([node], views.ofTensor(needed));
}

/** Depth first, with a stack of its own, because a circuit's tree can be as deep as the circuit is long. */
function inOrder(root: Node): Node[] {
  const order: Node[] = [];
  const waiting = [root];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    if (node.children.length > 0) order.push(node);
    waiting.push(...node.children);
  }
  return order.reverse();
}

export function treeOf({ inputs, output }: NetworkShape, { steps }: PathPlan, views: Views): Tree {
  const leaves = inputs.map((axes): Node => ({ view: views.ofTensor(axes), children: [], peak: 0 }));
  if (steps.length === 0) return { leaves, steps: [parentOf([leaves[0]], views.ofTensor(output))] };
  const nodes = [...leaves];
  for (const [index, { left, right, modes }] of steps.entries()) {
    const first = withoutLoneModes(views, nodes[left], nodes[right], modes);
    const second = withoutLoneModes(views, nodes[right], nodes[left], modes);
    const isLast = index === steps.length - 1;
    const view = isLast ? views.ofTensor(output) : views.ofProduct(first.view, second.view, modes);
    nodes.push(parentOf([first, second], view));
  }
  return { leaves, steps: inOrder(nodes[nodes.length - 1]) };
}
