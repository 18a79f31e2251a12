import { z } from "zod";
import { KetworkError, showValue } from "./errors.js";
import { didYouMean } from "./names.js";

export type OptionsSchema = z.ZodObject<z.core.$ZodLooseShape, z.core.$ZodObjectConfig>;

const NO_OPTIONS = Object.freeze({});

export function functionSchema<Type>(): z.ZodType<Type, Type> {
  return z.custom<Type>((value) => typeof value === "function", "expected a function");
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Looks through `.optional()`, `.default()` and the like. */
function asObjectSchema(schema: z.ZodType): OptionsSchema | undefined {
  if (schema.def.type === "object") return schema as OptionsSchema;
  return "innerType" in schema.def ? asObjectSchema(schema.def.innerType as z.ZodType) : undefined;
}

/** zod drops the unknown keys of a `z.object`, which would let a misspelt option pass in silence. */
function refuseUnknownKeys(schema: OptionsSchema, given: Record<string, unknown>, owner: string, path: string): void {
  const { shape, catchall } = schema.def;
  for (const key of Object.keys(given)) {
    if (Object.hasOwn(shape, key)) {
      const value = given[key];
      const nested = isRecord(value) && asObjectSchema(shape[key]);
      if (nested) refuseUnknownKeys(nested, value, owner, `${path}${key}.`);
    } else if (catchall === undefined || catchall._zod.def.type === "never") {
      const known = Object.keys(shape);
      const listing = known.length > 0 ? `The options are: ${known.join(", ")}.` : "It takes none.";
      const message = `Unknown option "${path}${key}" for ${owner}.${didYouMean(key, known)} ${listing}`;
      throw new KetworkError("INVALID_OPTION", message);
    }
  }
}

function explain(issue: z.core.$ZodIssue, given: unknown, owner: string): string {
  const problem = issue.message.replace(/^Invalid (input|option): /, "").replace(/(, received \w+|\.)$/, "");
  const rule = problem.charAt(0).toLowerCase() + problem.slice(1);
  if (issue.path.length === 0) return `Wrong options for ${owner}: ${rule}.`;

  const option = issue.path.map(String).join(".");
  const value = issue.path.reduce((parent: unknown, key) => Object(parent)[key], given);
  if (value === undefined) return `Missing option "${option}" for ${owner}: ${rule}.`;
  const isMisspelt = issue.code === "invalid_value" && typeof value === "string";
  const hint = isMisspelt ? didYouMean(value, issue.values.map(String)) : "";
  return `Wrong option "${option}" for ${owner}: ${rule}, but got ${showValue(value)}.${hint}`;
}

/** zod can compile a schema, which costs as much as hundreds of checks. Most schemas are used once. */
const CHECKS_BEFORE_COMPILING = 50;
const checkCounts = new WeakMap<OptionsSchema, number>();

function isWorthCompiling(schema: OptionsSchema): boolean {
  const count = checkCounts.get(schema) ?? 0;
  if (count < CHECKS_BEFORE_COMPILING) checkCounts.set(schema, count + 1);
  return count === CHECKS_BEFORE_COMPILING;
}

/**
 * Checks options where they enter, and fills in the defaults. `owner` says whose they are: "sample", or
 * `the backend "statevector"`. Make the schema once: building one is slow.
 */
export function checkOptions<Schema extends OptionsSchema>(
  schema: Schema,
  options: unknown,
  owner: string,
): z.output<Schema> {
  const given = options === undefined ? NO_OPTIONS : options;
  if (!isRecord(given)) {
    throw new KetworkError(
      "INVALID_OPTION",
      `The options for ${owner} must be an object, but got ${showValue(given)}.`,
    );
  }
  refuseUnknownKeys(schema, given, owner, "");
  const result = isWorthCompiling(schema) ? schema.safeParse(given) : schema.safeParse(given, { jitless: true });
  if (result.success) return result.data;
  throw new KetworkError("INVALID_OPTION", result.error.issues.map((issue) => explain(issue, given, owner)).join(" "));
}
