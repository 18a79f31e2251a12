import { z } from "zod";
import {
  type CommChoice,
  commOption,
  type JobDescription,
  resolveComm,
  shareJob,
  shareJobSync,
  shareOf,
} from "../../comm/index.js";
import { checkOptions, type JobControl, type Steps } from "../../extension/index.js";
import { deriveSeed } from "../../math/random.js";
import { measurementBases } from "../../operators/measurement-bases.js";
import { checkObservableFits, type Observable, toObservable } from "../../operators/observable.js";
import type { Operator } from "../../operators/operator.js";
import { type Share, shareOfTerms, termsByRank } from "../../operators/shares.js";
import { labelOf } from "../../operators/terms.js";
import { type Outline, outlineOf, type Program } from "../kernels/kernel.js";
import { readoutAsChannel } from "../noise/measurement.js";
import { type Outcomes, paritySum } from "../outcomes.js";
import { type BasisCounts, ObserveResult } from "../results/observe-result.js";
import { SampleResult } from "../results/sample-result.js";
import type { SimulationState } from "../simulation-state.js";
import type { Branch, Traced } from "./branch.js";
import {
  type Execution,
  type ExecutionOptions,
  execute,
  executeAsync,
  optionSchemas,
  type Primitive,
} from "./execute.js";
import { explore } from "./explore.js";
import { measureBases, noisyBases } from "./measure-bases.js";
import { currentTarget } from "./platform.js";
import { applyOperations, cloneState, expectationsOf } from "./state-steps.js";

export interface ObserveOptions extends ExecutionOptions {
  /** Shots in each measurement basis. Without it the answer is exact. */
  readonly shots?: number;
  /** The ranks that share the operator's terms. Each simulates the whole state, and gets the whole result. */
  readonly comm?: CommChoice;
}

export const observeSchemas = optionSchemas({ shots: z.int().min(1).optional(), comm: commOption });

/** What one rank found: the means of its terms, or else the outcomes of its bases. */
interface Findings {
  readonly origin: Execution["origin"];
  readonly means?: Float64Array;
  readonly outcomes?: Outcomes[][];
  readonly seed?: number;
}

const ALONE: Share = { rank: 0, size: 1 };

/** What shots would tend to, where measuring is itself noisy. The state is then a density matrix. */
function* noisyExpectations(execution: Execution, state: SimulationState, observable: Observable): Steps<Float64Array> {
  const values = yield* expectationsOf(state, observable.words);
  const bases = measurementBases(observable);
  for (const [index, basis] of noisyBases(execution, observable).entries()) {
    const errors = basis.flatMap(({ before, measurement }) => [...before, ...readoutAsChannel(measurement)]);
    if (errors.length === 0) continue;
    const copy = yield* cloneState(state);
    try {
      yield* applyOperations(copy, errors);
      const disturbed = yield* expectationsOf(copy, observable.words);
      for (const term of bases[index].terms) values[term] = disturbed[term];
    } finally {
      copy.dispose();
    }
  }
  return values;
}

/** Adds a branch's share to `means`. It is no closure, because V8 is slow to make a generator function on each call. */
function* addBranch(
  execution: Execution,
  observable: Observable,
  means: Float64Array,
  branch: Branch<unknown>,
  traced: Traced<unknown>,
): Steps<void> {
  checkObservableFits(observable, traced.circuit.numQubits);
  const state = yield* branch.finishFor(traced, observable.words);
  const values = yield* execution.noise
    ? noisyExpectations(execution, state, observable)
    : expectationsOf(state, observable.words);
  for (let term = 0; term < means.length; term++) means[term] += branch.weight * values[term];
}

function* findMeans(execution: Execution, observable: Observable): Steps<Findings> {
  const means = new Float64Array(observable.terms.length);
  yield* explore(execution, undefined, (branch, traced) => addBranch(execution, observable, means, branch, traced));
  return { origin: execution.origin, means };
}

function* findOutcomes(execution: Execution, observable: Observable, shots: number, share: Share): Steps<Findings> {
  const seed = execution.random.seed();
  const wanted = shareOf(measurementBases(observable).length, share);
  const outcomes = yield* measureBases(execution, { observable, shots, seed: deriveSeed(seed, 0), ...wanted });
  return { origin: execution.origin, outcomes, seed: deriveSeed(seed, 1) };
}

function observing(observable: Observable, shots: number | undefined, share: Share): Primitive<unknown, Findings> {
  return {
    name: "observe",
    needsState: shots === undefined,
    shots,
    inputs: { operator: [observable.words, observable.coefficients], "share of the terms": share.rank },
    steps: (execution) =>
      shots === undefined
        ? findMeans(execution, shareOfTerms(observable, share))
        : findOutcomes(execution, observable, shots, share),
  };
}

function joinMeans(observable: Observable, byRank: readonly Findings[]): Float64Array {
  if (byRank.length === 1) return byRank[0].means as Float64Array;
  const means = new Float64Array(observable.terms.length);
  for (const [rank, terms] of termsByRank(observable, byRank.length).entries()) {
    for (const [place, term] of terms.entries()) means[term] = (byRank[rank].means as Float64Array)[place];
  }
  return means;
}

/** Where each basis is simulated apart, the ranks truncate differently. */
function joinOrigins(byRank: readonly Findings[]): Findings["origin"] {
  const [{ origin }] = byRank;
  const perBasis = byRank.flatMap((own) => (own.outcomes ?? []).map(() => own.origin.discardedWeight));
  if (perBasis.every((weight) => weight === origin.discardedWeight)) return origin;
  const total = perBasis.reduce((sum: number, weight = 0) => sum + weight, 0);
  return { ...origin, discardedWeight: total / perBasis.length };
}

function resultOf(observable: Observable, shots: number | undefined, byRank: readonly Findings[]): ObserveResult {
  const [{ seed = 0 }] = byRank;
  const origin = joinOrigins(byRank);
  if (shots === undefined) return new ObserveResult(observable, joinMeans(observable, byRank), origin);
  const outcomes = byRank.flatMap((findings) => findings.outcomes ?? []);
  const means = new Float64Array(observable.terms.length);
  const bases = measurementBases(observable).map(({ factors, terms }, index): BasisCounts => {
    const places = new Map(factors.map(({ mode }, place) => [mode, place]));
    for (const term of terms) {
      const bits = observable.terms[term].factors.map(({ mode }) => places.get(mode) as number);
      means[term] = outcomes[index].reduce((sum, part) => sum + paritySum(part, bits), 0) / shots;
    }
    const tallies = outcomes[index].map((part) => ({ outcomes: part, registers: [] }));
    const counts = new SampleResult(tallies, { ...origin, shots, seed: deriveSeed(seed, index), isLive: false });
    return { basis: labelOf(factors), counts };
  });
  return new ObserveResult(observable, means, origin, shots, bases);
}

/** What ranks must agree on to observe together, as the `inputs` of a job. */
export function observedInputs({ circuit }: Outline, { words, coefficients }: Observable, options: ObserveOptions) {
  const { numQubits, operations } = circuit;
  const noise = options.noise?.applyTo(circuit).operations;
  return { program: { numQubits, operations }, operator: { words, coefficients }, shots: options.shots, noise };
}

function describeJob(outline: Outline, observable: Observable, options: ObserveOptions): JobDescription {
  return { name: "observe", inputs: observedInputs(outline, observable, options), seed: options.seed };
}

/** The expectation of a Hermitian operator before the program's final measurements, averaged over all its branches. */
export function observe(program: Program, operator: Operator, options?: ObserveOptions): ObserveResult {
  const checked = checkOptions(observeSchemas.plain, options, "observe");
  const { shots, runtime } = checked;
  const observable = toObservable(operator);
  if (checked.comm === undefined) {
    return resultOf(observable, shots, [execute(observing(observable, shots, ALONE), program, checked)]);
  }
  const outline = outlineOf(program);
  return shareJobSync(resolveComm(checked.comm, runtime), describeJob(outline, observable, checked), (job) => {
    const traced = outline.liveKernel ?? outline.circuit;
    const own = execute(observing(observable, shots, job.comm), traced, { ...checked, seed: job.seed });
    return resultOf(observable, shots, job.comm.allGatherValues(own));
  });
}

export async function observeAsync(
  program: Program,
  operator: Operator,
  options?: ObserveOptions & JobControl,
): Promise<ObserveResult> {
  const checked = checkOptions(observeSchemas.async, options, "observeAsync");
  const { shots, runtime, signal } = checked;
  const observable = toObservable(operator);
  if (checked.comm === undefined) {
    return resultOf(observable, shots, [await executeAsync(observing(observable, shots, ALONE), program, checked)]);
  }
  // All is read before the first wait, after which the caller may change it.
  const outline = outlineOf(program);
  const fixed = { ...checked, backend: checked.backend ?? currentTarget(), noise: checked.noise?.clone() };
  return shareJob(resolveComm(checked.comm, runtime), describeJob(outline, observable, fixed), fixed, async (job) => {
    const traced = outline.liveKernel ?? outline.circuit;
    const own = await executeAsync(observing(observable, shots, job.comm), traced, { ...fixed, seed: job.seed });
    return resultOf(observable, shots, await job.comm.allGatherValuesAsync(own, { signal }));
  });
}
