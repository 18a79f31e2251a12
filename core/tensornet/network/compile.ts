import type { NetworkShape, PathPlan } from "../paths/index.js";
import { type Instruction, modesOf, type Region, type Stages, type View, writeCode } from "./code.js";
import { placeInRow, placeTemporaries } from "./placement.js";
import { type Node, type Tree, treeOf } from "./tree.js";
import { Views } from "./views.js";

/** A contraction as instructions for an executor. It holds no data, so it serves any operands of its shapes. */
export interface Program {
  readonly code: Float64Array;
  /** The elements of its memory, and how many of them hold neither inputs nor their gradients. */
  readonly size: number;
  readonly workspace: number;
  /** The operands, followed by the output's gradient if it computes gradients. */
  readonly inputs: readonly Region[];
  /** The number 1, by which a tensor is multiplied to sum it. */
  readonly one: Region;
  /** The output, or the gradients. */
  readonly results: readonly Region[];
  /** The inputs whose intermediates it keeps from run to run. */
  readonly constants: readonly number[];
  readonly numSlices: number;
  readonly numSteps: number;
  /** Multiplications, if there were only one slice. */
  readonly work: number;
}

export interface CompileSettings {
  readonly constants: readonly number[];
  /** Whether what is the same in all slices or runs is computed once, and held meanwhile. */
  readonly keepsIntermediates: boolean;
  /** The operands whose gradients it computes, in place of the output. */
  readonly gradientsOf?: readonly number[];
}

const CONSTANT = 0;
const SHARED = 1;
const SLICED = 2;

class Compiler {
  readonly #network: NetworkShape;
  readonly #plan: PathPlan;
  readonly #views: Views;
  readonly #tree: Tree;
  readonly #one: View;
  readonly #stages: Stages = [[], [], []];
  readonly #stageOf = new Map<Node, number>();
  /** Intermediates that share their memory with no other. */
  readonly #kept = new Set<Region>();
  readonly #constants: readonly number[];

  constructor(network: NetworkShape, plan: PathPlan, { constants, keepsIntermediates }: CompileSettings) {
    this.#network = network;
    this.#plan = plan;
    this.#views = new Views(network.extents, plan.sliced);
    this.#tree = treeOf(network, plan, this.#views);
    this.#one = this.#views.ofTensor([]);
    this.#constants = keepsIntermediates ? constants : [];
    const isConstant = new Set(this.#constants);
    const unsliced = keepsIntermediates && plan.info.slices > 1 ? SHARED : SLICED;
    for (const [operand, leaf] of this.#tree.leaves.entries()) {
      this.#stageOf.set(leaf, leaf.view.shifts.length > 0 ? SLICED : isConstant.has(operand) ? CONSTANT : unsliced);
    }
  }

  get #root(): Node {
    return this.#tree.steps[this.#tree.steps.length - 1];
  }

  output(): Program {
    for (const node of this.#tree.steps) this.#compute(node);
    return this.#finish([], [this.#root.view.region]);
  }

  /** The gradient of a child is its parent's times its sibling, so one pass up the tree and one down give them all. */
  gradients(operands: readonly number[]): Program {
    const { leaves, steps } = this.#tree;
    const gradients = new Map(operands.map((n) => [leaves[n], this.#views.ofTensor(this.#network.inputs[n])]));
    const results = [...gradients.values()].map((view) => view.region);
    const wanted = new Set(gradients.keys());
    for (const node of steps) if (node.children.some((child) => wanted.has(child))) wanted.add(node);
    this.#computeSiblings(wanted);

    gradients.set(this.#root, this.#root.view);
    for (const node of steps.toReversed()) {
      const own = gradients.get(node);
      if (!own) continue;
      for (const child of node.children.filter((one) => wanted.has(one))) {
        const sibling = node.children.find((other) => other !== child)?.view;
        const target = gradients.get(child) ?? this.#views.ofProduct(own, sibling ?? this.#one, child.view.modes);
        this.#emit(SLICED, own, sibling, target, child.children.length === 0);
        gradients.set(child, target);
      }
    }
    return this.#finish([this.#root.view.region], results);
  }

  #computeSiblings(wanted: ReadonlySet<Node>): void {
    const needed = new Set<Node>();
    for (const node of this.#tree.steps.toReversed()) {
      for (const child of node.children) {
        const isSibling = node.children.some((other) => other !== child && wanted.has(other));
        if (isSibling || needed.has(node)) needed.add(child);
        if (isSibling && child.children.length > 0) this.#kept.add(child.view.region);
      }
    }
    for (const node of this.#tree.steps) if (needed.has(node)) this.#compute(node);
  }

  #compute(node: Node): void {
    const { children, view } = node;
    const stages = children.map((child) => this.#stageOf.get(child) ?? SLICED);
    const isRoot = node === this.#root;
    const stage = isRoot ? SLICED : Math.max(...stages);
    this.#stageOf.set(node, stage);
    for (const [index, child] of children.entries()) {
      if (stages[index] < stage && child.children.length > 0) this.#kept.add(child.view.region);
    }
    this.#emit(stage, children[0].view, children.at(1)?.view, view, isRoot && this.#plan.info.slices > 1);
  }

  /** The larger tensor goes on the right, where its modes are the columns that SIMD lanes run along. */
  #emit(stage: number, first: View, second: View | undefined, target: View, accumulates: boolean): void {
    const other = second ?? (first.modes.every((mode) => target.modes.includes(mode)) ? undefined : this.#one);
    const [left, right] = other && other.size < first.size ? [other, first] : [first, other];
    this.#stages[stage].push({ left, right, target, accumulates });
  }

  #finish(furtherInputs: readonly Region[], results: readonly Region[]): Program {
    const inputs = this.#tree.leaves.map((leaf) => leaf.view.region).concat(furtherInputs);
    const one = this.#one.region;
    const inputsEnd = placeInRow([...inputs, one], 0);
    const resultsEnd = placeInRow(results, inputsEnd);
    const instructions: Instruction[] = this.#stages.flat();
    const size = placeTemporaries(
      instructions,
      new Set([...results, ...this.#kept]),
      placeInRow(this.#kept, resultsEnd),
    );
    const allResults = { start: inputsEnd, size: resultsEnd - inputsEnd };
    return {
      code: writeCode(this.#stages, allResults, this.#network.extents, this.#plan.sliced),
      size,
      workspace: size - (furtherInputs.length > 0 ? resultsEnd : results[0].start),
      inputs,
      one,
      results,
      constants: this.#constants,
      numSlices: this.#plan.info.slices,
      numSteps: instructions.length,
      work: instructions.reduce((sum, instruction) => sum + this.#views.sizeOf(modesOf(instruction)), 0),
    };
  }
}

export function compile(network: NetworkShape, plan: PathPlan, settings: CompileSettings): Program {
  const compiler = new Compiler(network, plan, settings);
  return settings.gradientsOf ? compiler.gradients(settings.gradientsOf) : compiler.output();
}
