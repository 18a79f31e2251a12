import { z } from "zod";
import { type CommChoice, commOption } from "../../comm/index.js";
import type { Runtime } from "../../extension/index.js";
import type { Label } from "./expression.js";
import type { LoosePath } from "./path.js";
import type { PathFinderChoice } from "./path-finder.js";

/** How to find and slice a path. */
export interface PathSettings {
  /** "hyper" by default. */
  readonly pathFinder?: PathFinderChoice;
  /** How long to search. The result then depends on the machine. */
  readonly seconds?: number;
  /** How many trees to try. The result is the same on any number of threads. */
  readonly trials?: number;
  /** 0 by default. */
  readonly seed?: number;
  /** A path to take, in place of a search. */
  readonly path?: LoosePath;
  /** Modes to slice in any case. */
  readonly slicedModes?: readonly Label[];
  /** Slices until `peakMemory` is at most this many bytes. */
  readonly memoryLimit?: number;
  readonly minSlices?: number;
  /** Spreads the search over ranks, which all end with the same path. */
  readonly comm?: CommChoice;
  readonly runtime?: Runtime;
}

/** To spread into the schema of whatever plans a contraction. */
export const pathOptions = {
  pathFinder: z.custom<PathFinderChoice>().optional(),
  seconds: z.number().positive().optional(),
  trials: z.int().min(1).optional(),
  seed: z.int().min(0).optional(),
  path: z.custom<LoosePath>(Array.isArray, "expected a list of pairs").optional(),
  slicedModes: z
    .array(z.union([z.int(), z.string()]))
    .readonly()
    .optional(),
  memoryLimit: z.number().positive().optional(),
  minSlices: z.int().min(1).optional(),
  comm: commOption,
};
