import { z } from "zod";
import { type CommChoice, commOption } from "../../comm/index.js";
import {
  type DeviceChoice,
  deviceOption,
  type JobControl,
  type JobOptions,
  jobOptions,
} from "../../extension/index.js";
import { type Precision, precisionOption } from "../../math/precision.js";
import { type PathSettings, pathOptions } from "../paths/index.js";
import { type SliceGroup, sliceGroupOption } from "./slices.js";

/** Where a network runs. */
export interface LoadNetworkOptions extends JobOptions {
  /** "auto" by default. */
  readonly device?: DeviceChoice;
  /** The ranks that share the search and the slices; by default this process alone. Each gets the whole result. */
  readonly comm?: CommChoice;
}

export interface ContractOptions extends LoadNetworkOptions, PathSettings {
  /** By default "single" if every operand is, and otherwise "double". */
  readonly precision?: Precision;
}

export interface NetworkOptions extends ContractOptions {
  /** By default "real" if every operand is a real tensor, and otherwise "complex". */
  readonly kind?: "real" | "complex";
  /** The places of operands that seldom change. What rests on them alone is kept until one of them does. */
  readonly constants?: readonly number[];
}

export interface NetworkRunOptions extends JobControl {
  /** All by default. The results of groups that make up all the slices add up to the whole. */
  readonly slices?: SliceGroup;
}

export interface NetworkGradientOptions extends NetworkRunOptions {
  /** The places of the operands whose gradients are wanted; by default all that are not constant. */
  readonly withRespectTo?: readonly number[];
}

const places = z.array(z.int().min(0)).optional();

export const loadSchema = z.object({
  device: deviceOption,
  comm: commOption,
  ...jobOptions,
});

export const contractSchema = z.object({
  ...pathOptions,
  precision: precisionOption.optional(),
  ...loadSchema.shape,
});

export const networkSchema = contractSchema.extend({ kind: z.enum(["real", "complex"]).optional(), constants: places });

export const runSchema = z.object({
  slices: sliceGroupOption,
  signal: jobOptions.signal,
  onProgress: jobOptions.onProgress,
});

export const gradientSchema = runSchema.extend({ withRespectTo: places });
