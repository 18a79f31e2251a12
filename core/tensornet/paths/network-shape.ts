import { KetworkError, refuseArgument, showValue } from "../../extension/index.js";
import { isWholeNumber } from "../../math/integers.js";
import { ELLIPSIS, type Expression, type Label, readExpression, showLabel } from "./expression.js";

/** A network without its data. Modes are numbered from 0, and index `extents` and `labels`. */
export interface NetworkShape {
  /** The mode of each axis of each operand. A mode that repeats within an operand takes its diagonal. */
  readonly inputs: readonly (readonly number[])[];
  readonly output: readonly number[];
  readonly extents: readonly number[];
  /** What the expression calls each mode. Those under an ellipsis are "...0", "...1" and so on, from the last. */
  readonly labels: readonly Label[];
}

type Shape = readonly number[];

export const MAX_OPERANDS = 100_000;
const MAX_AXES = 2_000_000;

function checkShapes(shapes: readonly Shape[], count: number): void {
  if (!Array.isArray(shapes)) {
    refuseArgument(`Expected a list of shapes, one for each operand, but got ${showValue(shapes)}.`);
  }
  if (count === 0) refuseArgument("A network needs at least one operand.");
  if (shapes.length !== count) refuseArgument(`The expression has ${count} operands, but ${shapes.length} were given.`);
  let axes = 0;
  for (const [operand, shape] of shapes.entries()) {
    if (!Array.isArray(shape)) {
      refuseArgument(`The shape of operand ${operand} must be a list, but got ${showValue(shape)}.`);
    }
    axes += shape.length;
    if (count > MAX_OPERANDS || axes > MAX_AXES) {
      const limits = `${MAX_OPERANDS} operands and ${MAX_AXES} axes`;
      throw new KetworkError("LIMIT_EXCEEDED", `A network may have ${limits}. Contract parts of this one first.`);
    }
    for (const extent of shape) {
      if (isWholeNumber(extent)) continue;
      refuseArgument(`An extent must be a whole number from 0, but operand ${operand} has ${showValue(extent)}.`);
    }
  }
}

/** The extents of the axes under the operand's ellipsis, from the last, because that is how they line up. */
function unnamedExtents(labels: readonly Label[], shape: Shape, operand: number): number[] {
  const start = labels.indexOf(ELLIPSIS);
  const named = start < 0 ? labels.length : labels.length - 1;
  if (start < 0 ? named !== shape.length : named > shape.length) {
    refuseArgument(`Operand ${operand} has ${shape.length} axes, but the expression names ${named} modes for it.`);
  }
  return start < 0 ? [] : shape.slice(start, start + shape.length - named).reverse();
}

function broadcast(unnamed: readonly Shape[]): number[] {
  const common: number[] = [];
  for (const extents of unnamed) {
    for (const [place, extent] of extents.entries()) if ((common[place] ?? 1) === 1) common[place] = extent;
  }
  return common;
}

/** An axis of extent 1 that is stretched gets a label of its own, so that it is simply summed away. */
function expand(labels: readonly Label[], own: Shape, common: Shape, operand: number): readonly Label[] {
  if (!labels.includes(ELLIPSIS)) return labels;
  const names = own.map((extent, place) => {
    const isStretched = extent === 1 && common[place] !== 1;
    return isStretched ? `${ELLIPSIS}${place} of ${operand}` : `${ELLIPSIS}${place}`;
  });
  names.reverse();
  return labels.flatMap((label) => (label === ELLIPSIS ? names : label));
}

class ModeTable {
  readonly labels: Label[] = [];
  readonly extents: number[] = [];
  readonly #modes = new Map<Label, number>();
  readonly #firstOperands: number[] = [];

  add(label: Label, extent: number, operand: number): number {
    const mode = this.#modes.get(label) ?? this.labels.length;
    if (mode === this.labels.length) {
      this.#modes.set(label, mode);
      this.labels.push(label);
      this.extents.push(extent);
      this.#firstOperands.push(operand);
    } else if (this.extents[mode] !== extent) {
      refuseArgument(
        `Mode ${showLabel(label)} has extent ${this.extents[mode]} in operand ${this.#firstOperands[mode]}, but ` +
          `extent ${extent} in operand ${operand}. They must be equal.`,
      );
    }
    return mode;
  }

  outputModes(labels: readonly Label[]): number[] {
    const modes = new Set<number>();
    for (const label of labels) {
      const mode = this.#modes.get(label);
      if (mode === undefined) refuseArgument(`The output has mode ${showLabel(label)}, which no operand has.`);
      if (modes.has(mode)) refuseArgument(`The output has mode ${showLabel(label)} twice. Name each mode once.`);
      modes.add(mode);
    }
    return [...modes];
  }
}

/** Checks an expression against the shapes of its operands, and numbers its modes in order of appearance. */
export function parseNetwork(expression: Expression, shapes: readonly Shape[]): NetworkShape {
  const terms = readExpression(expression);
  checkShapes(shapes, terms.inputs.length);
  const unnamed = terms.inputs.map((labels, operand) => unnamedExtents(labels, shapes[operand], operand));
  const common = broadcast(unnamed);
  if (common.length > 0 && !terms.output.includes(ELLIPSIS)) {
    refuseArgument(
      'The operands have axes under "...", but the output has no "...". Add it, or name the axes to sum them.',
    );
  }
  const table = new ModeTable();
  const inputs = terms.inputs.map((labels, operand) =>
    expand(labels, unnamed[operand], common, operand).map((label, axis) =>
      table.add(label, shapes[operand][axis], operand),
    ),
  );
  const output = table.outputModes(expand(terms.output, common, common, inputs.length));
  return { inputs, output, extents: table.extents, labels: table.labels };
}

/** The number of elements of a tensor that has these distinct modes. */
export function sizeOf(modes: Iterable<number>, extents: readonly number[]): number {
  let size = 1;
  for (const mode of modes) size *= extents[mode];
  return size;
}

/** The extents as one slice sees them. */
export function extentsOfSlice(extents: readonly number[], sliced: readonly number[]): number[] {
  const remaining = [...extents];
  for (const mode of sliced) remaining[mode] = 1;
  return remaining;
}
