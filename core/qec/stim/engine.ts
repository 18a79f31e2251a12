import { defineExtensionPoint } from "../../extension/extension-point.js";
import type { JobControl } from "../../extension/job.js";
import type { SparseBinaryMatrix } from "../../math/sparse-binary-matrix.js";
import type { DemInstructions } from "../dem-instructions.js";
import type { StabilizerProgram } from "./program.js";

/** Shots are drawn in batches of this many, each from a seed of its own. */
export const BATCH_SHOTS = 512;

export type ShotTable = "detections" | "observables" | "measurements";

/** Draws shots into tables of its own, from which they are then copied. */
export interface ShotSource {
  /** How many batches it takes to keep the device busy. */
  readonly parallelBatches: number;
  draw(seed: number, firstBatch: number, shots: number): void;
  drawAsync(seed: number, firstBatch: number, shots: number, control: JobControl): Promise<void>;
  /** Copies the packed rows of the last draw. */
  take(table: ShotTable, target: Uint8Array): void;
  dispose(): void;
}

type Columns = Pick<SparseBinaryMatrix, "rows" | "columnOffsets" | "rowIndices">;

/** A column and a probability for each error. */
export interface IndependentErrors {
  readonly checks: Columns;
  readonly observables: Columns;
  readonly priors: Float64Array;
}

export interface AnalysisSettings {
  readonly decompose: boolean;
  readonly approximateDisjoint: boolean;
}

export interface StabilizerEngine {
  /** `expectedShots` is 0 where it is not known. */
  sampleCircuit(program: StabilizerProgram, keepsMeasurements: boolean, expectedShots: number): ShotSource;
  sampleErrors(errors: IndependentErrors): ShotSource;
  analyze(program: StabilizerProgram, settings: AnalysisSettings): DemInstructions;
  analyzeAsync(program: StabilizerProgram, settings: AnalysisSettings, control: JobControl): Promise<DemInstructions>;
}

/** How core reaches native code. No entry point exports it, so the instruction set is free to change. */
export const stabilizerEngines = defineExtensionPoint<StabilizerEngine>({
  name: "stabilizerEngines",
  noun: "stabilizer engine",
});
