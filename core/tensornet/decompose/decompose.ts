import { z } from "zod";
import {
  checkOptions,
  type JobControl,
  type JobOptions,
  jobOptions,
  type Runtime,
  runJob,
  runSteps,
  runStepsAsync,
  runtimeOption,
} from "../../extension/index.js";
import type { NumberKind, Tensor } from "../../math/index.js";
import { readSplit, type SplitExpression } from "./split-expression.js";
import { Splitter, type TensorQr, type TensorSvd } from "./splitter.js";
import { type SvdOptions, svdOptions } from "./truncation.js";

const qrOptions = z.object({ runtime: runtimeOption });
const asyncQrOptions = z.object(jobOptions);
const asyncSvdOptions = svdOptions.extend(jobOptions);

/** Two tensors, and the gate that acts on them. */
type GateOperands = readonly Tensor<NumberKind>[];

/** `tensorQr("ijk->ix,xjk", tensor)`. */
export function tensorQr<Kind extends NumberKind>(
  expression: SplitExpression,
  tensor: Tensor<Kind>,
  options?: { readonly runtime?: Runtime },
): TensorQr<Kind> {
  const { runtime } = checkOptions(qrOptions, options, "tensorQr");
  return runSteps(new Splitter(readSplit("tensorQr", expression, [tensor], 1), runtime).qr()) as TensorQr<Kind>;
}

export async function tensorQrAsync<Kind extends NumberKind>(
  expression: SplitExpression,
  tensor: Tensor<Kind>,
  options?: JobOptions,
): Promise<TensorQr<Kind>> {
  const checked = checkOptions(asyncQrOptions, options, "tensorQrAsync");
  const splitter = new Splitter(readSplit("tensorQrAsync", expression, [tensor], 1), checked.runtime);
  return runJob("tensorQrAsync", checked, (job) => runStepsAsync(splitter.qr(), job)) as Promise<TensorQr<Kind>>;
}

/** `tensorSvd("ijk->ix,xjk", tensor, { maxBond: 8 })`. Without a limit, nothing is truncated. */
export function tensorSvd<Kind extends NumberKind>(
  expression: SplitExpression,
  tensor: Tensor<Kind>,
  options?: SvdOptions,
): TensorSvd<Kind> {
  const checked = checkOptions(svdOptions, options, "tensorSvd");
  const splitter = new Splitter(readSplit("tensorSvd", expression, [tensor], 1), checked.runtime);
  return runSteps(splitter.svd(checked)) as TensorSvd<Kind>;
}

export async function tensorSvdAsync<Kind extends NumberKind>(
  expression: SplitExpression,
  tensor: Tensor<Kind>,
  options?: SvdOptions & JobControl,
): Promise<TensorSvd<Kind>> {
  const checked = checkOptions(asyncSvdOptions, options, "tensorSvdAsync");
  const steps = new Splitter(readSplit("tensorSvdAsync", expression, [tensor], 1), checked.runtime).svd(checked);
  return runJob("tensorSvdAsync", checked, (job) => runStepsAsync(steps, job)) as Promise<TensorSvd<Kind>>;
}

/** Contracts two tensors with a gate, and splits the result: `gateSplit("ipc,cqj,rspq->irc,csj", [a, b, gate])`. */
export function gateSplit(expression: SplitExpression, operands: GateOperands, options?: SvdOptions): TensorSvd {
  const checked = checkOptions(svdOptions, options, "gateSplit");
  return runSteps(new Splitter(readSplit("gateSplit", expression, operands, 3), checked.runtime).gateSplit(checked));
}

export async function gateSplitAsync(
  expression: SplitExpression,
  operands: GateOperands,
  options?: SvdOptions & JobControl,
): Promise<TensorSvd> {
  const checked = checkOptions(asyncSvdOptions, options, "gateSplitAsync");
  const splitter = new Splitter(readSplit("gateSplitAsync", expression, operands, 3), checked.runtime);
  return runJob("gateSplitAsync", checked, (job) => runStepsAsync(splitter.gateSplit(checked), job));
}
