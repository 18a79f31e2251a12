import { z } from "zod";
import { resolveComm, shareJob } from "../../comm/index.js";
import { checkOptions, type JobOptions, jobOptions, runJob } from "../../extension/index.js";
import type { Expression } from "./expression.js";
import { parseNetwork } from "./network-shape.js";
import { pathOptions } from "./options.js";
import type { PathInfo, PlanSettings } from "./plan.js";
import { planPathAsync } from "./ranks.js";

export interface FindPathOptions extends PlanSettings, JobOptions {}

const schema = z.object({ ...pathOptions, elementBytes: z.int().min(1).optional(), ...jobOptions });

/** The order in which to contract operands of these shapes. With no limits it slices nothing. */
export async function findPath(
  expression: Expression,
  shapes: readonly (readonly number[])[],
  options?: FindPathOptions,
): Promise<PathInfo> {
  const settings = checkOptions(schema, options, "findPath");
  const network = parseNetwork(expression, shapes);
  const name = "findPath";
  const plan = await shareJob(resolveComm(settings.comm, settings.runtime), { name }, settings, ({ comm }) =>
    runJob(name, settings, (job) => planPathAsync(network, { ...settings, comm }, job)),
  );
  return plan.info;
}
