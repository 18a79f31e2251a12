import { isDeepStrictEqual } from "node:util";
import { type Circuit, checkedCircuit } from "../../circuits/circuit.js";
import { type Outline, outlineOf, type Program, toCircuit } from "../../circuits/kernels/kernel.js";
import type { Rotation } from "../../circuits/operations.js";
import { KetworkError, showValue } from "../../extension/index.js";
import { anglesOf, type VariedAngle, withAngle } from "../gradients/angles.js";
import { checkVector } from "../optimization/check-vector.js";

/** Gives the program for some parameters. It must give the same whenever they are the same. */
export type Ansatz = (parameters: number[]) => Program;

/** An ansatz that Ketwork built. It needs no tracing to be differentiated. */
export interface SizedAnsatz {
  (parameters: ArrayLike<number>): Circuit;
  readonly numParameters: number;
}

/** Far more parameters than an ansatz can lack by mistake. */
const SPARE_PARAMETERS = 10_000;

const angleMaps = new WeakMap<Ansatz, readonly VariedAngle[]>();

export function knownAngles(ansatz: Ansatz): readonly VariedAngle[] | undefined {
  return angleMaps.get(ansatz);
}

/** After `start`, parameter `n` applies the rotations `generators[n]`, whose angles are those for a parameter of 1. */
export function linearAnsatz(start: Circuit, generators: readonly (readonly Rotation[])[]): SizedAnsatz {
  const factors = generators.flatMap((rotations, parameter) =>
    rotations.map((rotation) => ({ rotation, parameter, slope: anglesOf(rotation)[0] })),
  );
  const build = (given: ArrayLike<number>): Circuit => {
    const parameters = checkVector(given, "The parameters of this ansatz", generators.length);
    const rotations = factors.map(({ rotation, parameter, slope }) =>
      withAngle(rotation, 0, slope * parameters[parameter]),
    );
    return checkedCircuit({ ...start, operations: start.operations.concat(rotations) });
  };
  const first = start.operations.length;
  angleMaps.set(
    build,
    factors.map((factor, index) => ({ operation: first + index, place: 0, slopes: [factor] })),
  );
  return Object.assign(build, { numParameters: generators.length });
}

/** Undefined if the ansatz throws there, or has no single circuit. */
export function tryTrace(ansatz: Ansatz, parameters: readonly number[]): Circuit | undefined {
  try {
    return toCircuit(ansatz(parameters.slice()));
  } catch {
    return undefined;
  }
}

function explainFailure(ansatz: Ansatz, parameters: number[], cause: unknown): unknown {
  if (!tryTrace(ansatz, parameters.concat(new Array<number>(SPARE_PARAMETERS).fill(0.5)))) return cause;
  const message = `The ansatz reads more parameters than the ${parameters.length} that it was given.`;
  return new KetworkError("INVALID_ARGUMENT", message, { cause });
}

function checkLastIsUsed(ansatz: Ansatz, parameters: number[], circuit: Circuit): void {
  const last = parameters.length - 1;
  const changesNothing = (value: number): boolean => {
    const traced = tryTrace(ansatz, parameters.with(last, value));
    return traced !== undefined && isDeepStrictEqual(traced.operations, circuit.operations);
  };
  if (last < 0 || ![Number.NaN, parameters[last] + 1.7, parameters[last] - 1.7].every(changesNothing)) return;
  const message = `The ansatz was given ${parameters.length} parameters, but makes no use of the last. Give it fewer.`;
  throw new KetworkError("INVALID_ARGUMENT", message);
}

/** Traces an ansatz for the first time, and checks that it has as many parameters as it was given. */
export function outlineAnsatz(ansatz: Ansatz, parameters: number[]): Outline {
  if (typeof ansatz !== "function") {
    const message = `An ansatz is a function from parameters to a bound kernel, but got ${showValue(ansatz)}.`;
    throw new KetworkError("INVALID_ARGUMENT", message);
  }
  let outline: Outline;
  try {
    outline = outlineOf(ansatz(parameters.slice()));
  } catch (error) {
    throw explainFailure(ansatz, parameters, error);
  }
  if (!outline.liveKernel && !knownAngles(ansatz)) checkLastIsUsed(ansatz, parameters, outline.circuit);
  return outline;
}
