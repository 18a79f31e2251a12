import { z } from "zod";
import { type DeviceChoice, deviceOption, functionSchema, type JobOptions, jobOptions } from "../extension/index.js";
import { isList } from "../math/lists.js";
import { type Precision, precisionOption } from "../math/precision.js";
import type { Operator } from "../operators/index.js";
import { Operator as OperatorClass } from "../operators/operator.js";
import type { IntegratorChoice } from "./integration/integrator.js";
import type { ParameterSchedule } from "./schedule.js";
import type { InitialState } from "./states.js";

export interface EngineOptions {
  /** "double" by default. */
  readonly precision?: Precision;
  /** "auto" by default. */
  readonly device?: DeviceChoice;
}

export interface SystemOptions extends EngineOptions, JobOptions {
  /** The number of levels of each mode. */
  readonly dimensions: readonly number[];
}

export interface IntegrationOptions extends SystemOptions {
  /** The times of the results, rising. The initial state is that of the first. */
  readonly schedule: ArrayLike<number>;
  readonly initialState: InitialState;
  readonly collapseOperators?: readonly Operator[];
  readonly parameters?: ParameterSchedule;
  /** Times at which a callback jumps or has a kink. */
  readonly breakpoints?: ArrayLike<number>;
  /** "dopri8" by default. */
  readonly integrator?: IntegratorChoice;
}

const DEFAULT_INTEGRATOR = "dopri8";

export const operatorSchema = z.custom<Operator>((value) => value instanceof OperatorClass, "expected an operator");
export const stateSchema = z.custom<InitialState>((value) => value !== undefined, "expected a state");
export const dimensionsSchema = z.array(z.int().min(1)).min(1).max(1024);
export const constantsSchema = z.record(z.string(), z.number()).default({});

const timesSchema = z.custom<ArrayLike<number>>(isList, "expected a list of times");

export const engineOptions = {
  precision: precisionOption.default("double"),
  device: deviceOption,
};

export const systemOptions = { ...jobOptions, ...engineOptions, dimensions: dimensionsSchema };

export const integrationOptions = {
  ...systemOptions,
  schedule: timesSchema,
  initialState: stateSchema,
  collapseOperators: z.array(operatorSchema).default([]),
  parameters: z.record(z.string(), z.union([z.number(), functionSchema<(time: number) => number>()])).default({}),
  breakpoints: timesSchema
    .transform((times) => Array.from(times))
    .pipe(z.array(z.number()))
    .default([]),
  integrator: z.custom<IntegratorChoice>().default(DEFAULT_INTEGRATOR),
};
