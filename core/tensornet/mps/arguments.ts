import { showValue, wrongArgument } from "../../extension/index.js";
import { type Complex, isScalar, type Scalar, toComplex } from "../../math/complex.js";
import type { Tensor } from "../../math/index.js";
import { isIndex, isWholeNumber } from "../../math/integers.js";
import { sizeOfSpace } from "../../operators/embed.js";
import { type MatrixLike, readComplexArray, readShaped } from "../../operators/read-matrix.js";
import { type ChainGate, MAX_LEVELS, MAX_MODES, type Site } from "./engine.js";

/** A matrix on any distinct modes, the first of them the most significant. It need not be unitary. */
export interface ModeGate {
  readonly matrix: MatrixLike;
  readonly modes: readonly number[];
}

export function checkIndex(owner: string, noun: string, value: number, limit: number): void {
  if (isIndex(value, limit)) return;
  const known = limit === 0 ? "there is none" : `they are 0 to ${limit - 1}`;
  throw wrongArgument(owner, `got the ${noun} ${showValue(value)}, but ${known}`);
}

function checkList(owner: string, noun: string, list: unknown): void {
  if (!Array.isArray(list) || list.length === 0) {
    throw wrongArgument(owner, `needs an array of one or more ${noun}, but got ${showValue(list)}`);
  }
  if (list.length > MAX_MODES) {
    throw wrongArgument(owner, `takes at most ${MAX_MODES} ${noun}, but got ${list.length}`, "LIMIT_EXCEEDED");
  }
}

export function checkDimensions(owner: string, dimensions: readonly number[]): readonly number[] {
  checkList(owner, "dimensions", dimensions);
  for (const [mode, levels] of dimensions.entries()) {
    if (isWholeNumber(levels, 1, MAX_LEVELS)) continue;
    throw wrongArgument(
      owner,
      `needs 1 to ${MAX_LEVELS} levels on each mode, but mode ${mode} has ${showValue(levels)}`,
    );
  }
  return Object.freeze([...dimensions]);
}

export function checkLevels(owner: string, levels: readonly number[], dimensions: readonly number[]): void {
  if (!Array.isArray(levels) || levels.length !== dimensions.length) {
    throw wrongArgument(owner, `needs a level for each of ${dimensions.length} modes, but got ${showValue(levels)}`);
  }
  for (const [mode, level] of levels.entries()) checkIndex(owner, `level of mode ${mode}`, level, dimensions[mode]);
}

export function checkModes(owner: string, modes: readonly number[], numModes: number): void {
  checkList(owner, "modes", modes);
  const seen = new Set<number>();
  for (const mode of modes) {
    checkIndex(owner, "mode", mode, numModes);
    if (seen.has(mode)) throw wrongArgument(owner, `got mode ${mode} twice, but its modes must differ`);
    seen.add(mode);
  }
}

export function readFactors(owner: string, factors: Scalar | readonly Scalar[], batchSize: number): Complex[] {
  const list: unknown[] = Array.isArray(factors) ? Array.from(factors) : new Array(batchSize).fill(factors);
  if (list.length === batchSize && list.every(isScalar)) return list.map(toComplex);
  throw wrongArgument(
    owner,
    `needs a finite number, or one for each of ${batchSize} members, but got ${showValue(factors)}`,
  );
}

export function readGates(gates: readonly ModeGate[], dimensions: readonly number[]): ChainGate[] {
  if (!Array.isArray(gates)) throw wrongArgument("applyGates", `needs an array of gates, but got ${showValue(gates)}`);
  return Array.from(gates, (gate, index) => {
    const owner = `Gate ${index}`;
    checkModes(owner, gate?.modes, dimensions.length);
    const targets: number[] = [...gate.modes];
    const size = sizeOfSpace(targets.map((mode) => dimensions[mode]));
    const numbers = readShaped(gate.matrix, [size, size]);
    if (typeof numbers === "string") throw wrongArgument(owner, `needs a ${size} x ${size} matrix, but got ${numbers}`);
    return { form: "matrix", targets, controls: [], numbers };
  });
}

export function readPreparation(amplitudes: Tensor | readonly Scalar[], dimensions: readonly number[]): ChainGate {
  const size = sizeOfSpace(dimensions);
  const numbers = readShaped(amplitudes, [size]);
  if (typeof numbers === "string") {
    throw wrongArgument("fromAmplitudes", `needs a vector of ${size}, but got ${numbers}`);
  }
  return { form: "preparation", targets: [...dimensions.keys()].reverse(), controls: [], numbers };
}

const LAYOUTS = { state: ["level"], operator: ["output", "input"] } as const;

/** Puts in the outer bonds, which the tensors at the ends may leave out. */
function withOuterBonds(shape: readonly number[], rank: number, isFirst: boolean, isLast: boolean): readonly number[] {
  if (isFirst && isLast && shape.length === rank - 2) return [1, ...shape, 1];
  if (shape.length !== rank - 1 || isFirst === isLast) return shape;
  return isFirst ? [1, ...shape] : [...shape, 1];
}

/** Also gives the dimensions of the modes. */
export function readSites(
  owner: string,
  tensors: readonly Tensor[],
  kind: keyof typeof LAYOUTS,
): { sites: Site[]; dimensions: readonly number[] } {
  checkList(owner, "tensors", tensors);
  const axes = ["left bond", ...LAYOUTS[kind], "right bond"];
  const sites: Site[] = [];
  const dimensions: number[] = [];
  for (const [index, tensor] of tensors.entries()) {
    const array = readComplexArray(tensor);
    if (typeof array === "string") {
      throw wrongArgument(owner, `needs tensors of finite numbers, but tensor ${index} is ${array}`);
    }
    const shape = withOuterBonds(array.shape, axes.length, index === 0, index === tensors.length - 1);
    const [left, right, levels] = [shape[0], shape[shape.length - 1], shape.slice(1, -1)];
    const found = `tensor ${index} has the shape [${array.shape.join(", ")}]`;
    if (shape.length !== axes.length || shape.includes(0) || levels[0] !== levels.at(-1)) {
      throw wrongArgument(owner, `needs tensors of the shape [${axes.join(", ")}], but ${found}`);
    }
    const bond = sites.at(-1)?.right ?? 1;
    if (left !== bond) throw wrongArgument(owner, `needs a left bond of ${bond} here, but ${found}`);
    if (index === tensors.length - 1 && right !== 1) {
      throw wrongArgument(owner, `needs a right bond of 1 at the end, but ${found}`);
    }
    sites.push({ left, levels: sizeOfSpace(levels), right, data: array.data });
    dimensions.push(levels[0]);
  }
  return { sites, dimensions: checkDimensions(owner, dimensions) };
}

/** `found` are the dimensions of the modes from `firstMode` on. */
export function checkFits(owner: string, found: readonly number[], dimensions: readonly number[], firstMode = 0): void {
  for (const [place, levels] of found.entries()) {
    const mode = firstMode + place;
    if (mode >= dimensions.length) {
      throw wrongArgument(owner, `reaches mode ${mode}, but the last is ${dimensions.length - 1}`);
    }
    if (levels !== dimensions[mode]) {
      throw wrongArgument(owner, `got ${levels} levels for mode ${mode}, which has ${dimensions[mode]}`);
    }
  }
}

export function checkSameModes(owner: string, found: readonly number[], dimensions: readonly number[]): void {
  if (found.length !== dimensions.length) {
    throw wrongArgument(owner, `needs ${dimensions.length} modes, but got ${found.length}`);
  }
  checkFits(owner, found, dimensions);
}
