import { z } from "zod";
import { jobOptions, type Runtime, runtimeOption } from "../../extension/index.js";
import type { ParameterValues } from "../../operators/factors.js";
import { type Truncation, truncationOptions } from "./engine.js";

export interface MpsOptions extends Partial<Truncation> {
  /** How many states it holds, all alike at first; 1 by default. */
  readonly batchSize?: number;
  readonly runtime?: Runtime;
}

export interface MpsMemberOptions {
  /** The one member of the batch to work on; by default, all. */
  readonly member?: number;
}

export interface MpoOptions extends MpsMemberOptions {
  /** The mode of the first tensor; 0 by default. */
  readonly firstMode?: number;
}

/** What is left out is as the state was made with. */
export type TruncateOptions = Partial<Truncation> & MpsMemberOptions;

export interface MpsExpectationOptions {
  /** For the operator's callbacks. */
  readonly parameters?: ParameterValues;
}

export interface MpsSampleOptions {
  /** By default, all. */
  readonly modes?: readonly number[];
  /** 1000 by default. */
  readonly shots?: number;
  readonly seed?: number;
  /** 0 by default. */
  readonly member?: number;
}

const MAX_BATCH_SIZE = 2 ** 16;

const member = z.int().min(0).optional();
const seed = z.int().min(0).optional();
const { signal, onProgress } = jobOptions;

function bothForms<Own extends z.ZodRawShape>(own: Own) {
  return { plain: z.object(own), async: z.object({ ...own, signal, onProgress }) };
}

const state = z.object({
  ...truncationOptions,
  batchSize: z.int().min(1).max(MAX_BATCH_SIZE).default(1),
  runtime: runtimeOption,
});

export const schemas = {
  state,
  basisState: state.extend({ levels: z.custom<readonly number[]>().optional() }),
  measure: z.object({ seed }),
  gates: bothForms({ member }),
  mpo: bothForms({ member, firstMode: z.int().min(0).optional() }),
  truncate: bothForms({
    member,
    maxBond: truncationOptions.maxBond,
    cutoff: truncationOptions.cutoff.unwrap().optional(),
  }),
  expectation: bothForms({ parameters: z.record(z.string(), z.number()).optional() }),
  sample: bothForms({
    member,
    seed,
    modes: z.custom<readonly number[]>().optional(),
    shots: z.int().min(1).optional(),
  }),
};
