import { KetworkError, refuseArgument, showValue } from "../../extension/index.js";
import { conjugateInPlace } from "../../math/complex.js";
import { Tensor } from "../../math/index.js";
import { type ElementType, type Numbers, storageOf } from "./engine.js";

export type Operand = Tensor<"real" | "complex">;
export type Shape = readonly number[];

export function checkList(operands: unknown): void {
  if (!Array.isArray(operands)) {
    refuseArgument(`Expected a list of tensors as the operands, but got ${showValue(operands)}.`);
  }
}

/** `title` starts a sentence: "Operand 2". */
export function checkOperand(operand: unknown, title: string): Operand {
  if (!(operand instanceof Tensor) || operand.kind === "bytes") {
    const found = operand instanceof Tensor ? "a tensor of bytes" : showValue(operand);
    refuseArgument(`${title} must be a real or complex Tensor, but got ${found}.`);
  }
  if (operand.data.length === 0 && operand.size > 0) {
    throw new KetworkError("DISPOSED", `${title} has no data: it was taken or transferred.`);
  }
  return operand as Operand;
}

/** The narrowest type that holds all the operands. A bare shape stands for complex numbers in double precision. */
export function commonType(operands: readonly (Operand | Shape)[]): ElementType {
  const isReal = operands.every((operand) => operand instanceof Tensor && operand.kind === "real");
  const isSingle = operands.every((operand) => operand instanceof Tensor && operand.data instanceof Float32Array);
  return { kind: isReal ? "real" : "complex", precision: isSingle ? "single" : "double" };
}

/** The operand's numbers in the network's type: its own array where that is the type, and else a copy. */
export function numbersOf(given: unknown, shape: Shape, type: ElementType, title: string): Numbers {
  const { kind, data, shape: actual } = checkOperand(given, title);
  if (actual.length !== shape.length || actual.some((extent, axis) => extent !== shape[axis])) {
    refuseArgument(`${title} must have the shape [${shape.join(", ")}], but has [${actual.join(", ")}].`);
  }
  const storage = storageOf(type);
  if (kind === type.kind) return data instanceof storage ? data : new storage(data as ArrayLike<number>);
  if (kind === "complex") {
    refuseArgument(`${title} is complex, but the network is real. Give it the option kind: "complex".`);
  }
  const widened = new storage(2 * data.length);
  for (let index = 0; index < data.length; index++) widened[2 * index] = data[index];
  return widened;
}

/** Each of a list of operands, which has as many as there are shapes. */
export function numbersOfAll(operands: readonly Operand[], shapes: readonly Shape[], type: ElementType): Numbers[] {
  if (!Array.isArray(operands) || operands.length !== shapes.length) {
    refuseArgument(`The network takes a list of ${shapes.length} operands, but got ${showValue(operands)}.`);
  }
  return shapes.map((shape, n) => numbersOf(operands[n], shape, type, `Operand ${n}`));
}

/** With no data it is zeros. */
export function tensorOf(shape: Shape, type: ElementType, data?: Numbers): Operand {
  return Tensor[type.kind](shape, data, { precision: type.precision });
}

/** In place. */
export function conjugate<Data extends Numbers>(data: Data, { kind }: Pick<ElementType, "kind">): Data {
  return kind === "real" ? data : conjugateInPlace(data);
}

/** Distinct places in the list of operands. */
export function checkOperandNumbers(option: string, numbers: readonly number[], count: number): void {
  const wrong = numbers.find((operand) => operand >= count);
  if (wrong === undefined && new Set(numbers).size === numbers.length) return;
  const problem = wrong === undefined ? "an operand twice" : `operand ${wrong}, but the last is ${count - 1}`;
  throw new KetworkError("INVALID_OPTION", `The option "${option}" names ${problem}.`);
}
