import { type Device, type DeviceChoice, defineExtensionPoint, type JobControl } from "../../extension/index.js";
import type { Precision } from "../../math/precision.js";

/** Row-major, with complex numbers interleaved. */
export type Numbers = Float64Array | Float32Array;

export interface ElementType {
  readonly kind: "real" | "complex";
  readonly precision: Precision;
}

export function partsOf({ kind }: ElementType): number {
  return kind === "complex" ? 2 : 1;
}

export function storageOf({ precision }: ElementType): Float32ArrayConstructor | Float64ArrayConstructor {
  return precision === "single" ? Float32Array : Float64Array;
}

export function bytesOf(type: ElementType): number {
  return partsOf(type) * storageOf(type).BYTES_PER_ELEMENT;
}

/** The slices numbered `first`, `first + step`, and so on. */
export interface SliceRange {
  readonly first: number;
  readonly step: number;
  readonly count: number;
}

export interface ExecutorRequest {
  readonly type: ElementType;
  /** The elements of its memory. */
  readonly size: number;
  /** The instructions, as code.ts writes them. */
  readonly code: Float64Array;
  /** The multiplications of a mean step, by which "auto" chooses. */
  readonly workOfStep: number;
  readonly device: DeviceChoice;
  /** This process's number on its machine, by which ranks share out the GPUs. */
  readonly localRank: number;
}

/** Instructions with their memory, on one device. `start` counts elements. */
export interface Executor extends Disposable {
  readonly device: Device;
  write(start: number, data: Numbers): void;
  read(start: number, target: Numbers): void;
  /** Leaves the sum over the slices in the results. With `refreshes` it redoes what rests on constant operands. */
  run(slices: readonly SliceRange[], refreshes: boolean): void;
  runAsync(slices: readonly SliceRange[], refreshes: boolean, control: JobControl): Promise<void>;
}

export interface ContractionEngine {
  /** Throws `OUT_OF_MEMORY` if it does not fit. */
  createExecutor(request: ExecutorRequest): Executor;
}

/** Core's algorithms ask for "native". */
export const contractionEngines = defineExtensionPoint<ContractionEngine>({
  name: "contractionEngines",
  noun: "contraction engine",
});
