import { z } from "zod";
import { checkOptions, type JobControl } from "../../extension/index.js";
import { type MeasurementBasis, measurementBases } from "../../operators/measurement-bases.js";
import { checkObservableFits, type Observable, toObservable } from "../../operators/observable.js";
import type { Operator } from "../../operators/operator.js";
import { labelOf } from "../../operators/terms.js";
import { hasNoise, splitFinalMeasurements } from "../analysis.js";
import { checkedCircuit } from "../circuit.js";
import type { Program } from "../kernels/kernel.js";
import { type NoisyMeasurement, noisyMeasurement, readoutAsChannel } from "../noise/measurement.js";
import type { MeasureOperation } from "../operations.js";
import { type Outcomes, paritySum, selectBits } from "../outcomes.js";
import { type BasisCounts, ObserveResult } from "../results/observe-result.js";
import { SampleResult } from "../results/sample-result.js";
import type { SimulationState } from "../simulation-state.js";
import { outOfZBasis } from "./basis-change.js";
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
import { sampleCircuit } from "./sample-circuit.js";
import { applyOperations, drawShots, expectationsOf } from "./state-steps.js";
import { perform, type Steps } from "./steps.js";

export interface ObserveOptions extends ExecutionOptions {
  /** Shots in each measurement basis. Without it the answer is exact. */
  readonly shots?: number;
}

const schemas = optionSchemas({ shots: z.int().min(1).optional() });

/** Indexed by a factor's letter. */
const BASIS_NAMES = ["z", "x", "z", "y"] as const;

function measurementsOf({ factors }: MeasurementBasis, firstBit: number): MeasureOperation[] {
  return factors.map(({ mode, letter }, place) => ({
    kind: "measure",
    basis: BASIS_NAMES[letter],
    qubit: mode,
    bit: firstBit + place,
  }));
}

/** The measurements of each basis, with what the job's noise model adds to them. */
function noisyBases({ noise }: Execution, observable: Observable): NoisyMeasurement[][] {
  const withNoise = (measurement: MeasureOperation): NoisyMeasurement =>
    noisyMeasurement(measurement, noise?.channelsFor("measure", [measurement.qubit]) ?? []);
  return measurementBases(observable).map((basis) => measurementsOf(basis, 0).map(withNoise));
}

/** What shots would tend to, where measuring is itself noisy. The state is then a density matrix. */
function* noisyExpectations(execution: Execution, state: SimulationState, observable: Observable): Steps<Float64Array> {
  const values = yield* expectationsOf(state, observable.words);
  const bases = measurementBases(observable);
  for (const [index, basis] of noisyBases(execution, observable).entries()) {
    const errors = basis.flatMap(({ before, measurement }) => [...before, ...readoutAsChannel(measurement)]);
    if (errors.length === 0) continue;
    const copy = yield* perform({ run: () => state.clone(), runAsync: (control) => state.cloneAsync(control) });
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
  const { state } = yield* branch.finish(traced, false);
  const values = yield* execution.noise
    ? noisyExpectations(execution, state, observable)
    : expectationsOf(state, observable.words);
  for (let term = 0; term < means.length; term++) means[term] += branch.weight * values[term];
}

function* observeExactly(execution: Execution, observable: Observable): Steps<ObserveResult> {
  const means = new Float64Array(observable.terms.length);
  yield* explore(execution, undefined, (branch, traced) => addBranch(execution, observable, means, branch, traced));
  return new ObserveResult(observable, means, execution.origin);
}

/** For each basis, its outcomes in each branch. One simulation of a branch serves all the bases. */
function* measureOnState(execution: Execution, observable: Observable, shots: number): Steps<Outcomes[][]> {
  const noisy = noisyBases(execution, observable);
  if (noisy.flat().some(({ before }) => before.length > 0))
    return yield* measureBasisByBasis(execution, observable, shots);
  const bases = noisy.map((basis) => basis.map(({ measurement }) => measurement));
  const outcomes = bases.map((): Outcomes[] => []);
  yield* explore(execution, shots, function* (branch, traced) {
    checkObservableFits(observable, traced.circuit.numQubits);
    const { state } = yield* branch.finish(traced, false);
    for (const [index, measurements] of bases.entries()) {
      if (index > 0) yield* applyOperations(state, bases[index - 1].flatMap(outOfZBasis));
      outcomes[index].push(yield* drawShots(state, measurements, branch.weight, execution.random));
    }
  });
  return outcomes;
}

/** A channel before a measurement cannot be undone, so each basis then has a simulation of its own. */
function* measureBasisByBasis(execution: Execution, observable: Observable, shots: number): Steps<Outcomes[][]> {
  const outcomes: Outcomes[][] = [];
  for (const basis of measurementBases(observable)) {
    const parts: Outcomes[] = [];
    yield* explore(execution, shots, function* (branch, traced) {
      checkObservableFits(observable, traced.circuit.numQubits);
      const { state, finals } = yield* branch.finish(traced, false, () => measurementsOf(basis, 0));
      parts.push(yield* drawShots(state, finals, branch.weight, execution.random));
    });
    outcomes.push(parts);
  }
  return outcomes;
}

/** For a backend with no live state, or one that draws errors itself: one circuit for each basis. */
function* measureByCircuits(execution: Execution, observable: Observable, shots: number): Steps<Outcomes[][]> {
  const { numQubits, numBits, operations } = execution.outline.circuit;
  checkObservableFits(observable, numQubits);
  const { body } = splitFinalMeasurements(operations, false);
  const bases = measurementBases(observable);
  const outcomes: Outcomes[][] = [];
  for (const [index, basis] of bases.entries()) {
    const measurements = measurementsOf(basis, numBits);
    const bits = measurements.map((measurement) => measurement.bit);
    const parts = { numQubits, numBits: numBits + bits.length, operations: body.concat(measurements) };
    const progress = [index / bases.length, (index + 1) / bases.length] as const;
    outcomes.push([selectBits(yield* sampleCircuit(execution, checkedCircuit(parts), shots, progress), bits)]);
  }
  return outcomes;
}

function prefersCircuits({ backend, outline, noise }: Execution): boolean {
  if (!backend.createState) return true;
  if (outline.liveKernel || backend.capabilities.noise !== "sampled") return false;
  return (noise !== undefined || hasNoise(outline.circuit.operations)) && backend.samplesWhole(outline.circuit);
}

function* observeByShots(execution: Execution, observable: Observable, shots: number): Steps<ObserveResult> {
  const measure = prefersCircuits(execution) ? measureByCircuits : measureOnState;
  const outcomes = yield* measure(execution, observable, shots);
  const { origin } = execution;
  const means = new Float64Array(observable.terms.length);
  const bases = measurementBases(observable).map(({ factors, terms }, index): BasisCounts => {
    const places = new Map(factors.map(({ mode }, place) => [mode, place]));
    for (const term of terms) {
      const bits = observable.terms[term].factors.map(({ mode }) => places.get(mode) as number);
      means[term] = outcomes[index].reduce((sum, part) => sum + paritySum(part, bits), 0) / shots;
    }
    const tallies = outcomes[index].map((part) => ({ outcomes: part, registers: [] }));
    const counts = new SampleResult(tallies, { ...origin, shots, seed: execution.random.seed(), isLive: false });
    return { basis: labelOf(factors), counts };
  });
  return new ObserveResult(observable, means, origin, shots, bases);
}

function observing(operator: Operator, shots: number | undefined): Primitive<unknown, ObserveResult> {
  const observable = toObservable(operator);
  return {
    name: "observe",
    needsState: shots === undefined,
    shots,
    steps: (execution) =>
      shots === undefined ? observeExactly(execution, observable) : observeByShots(execution, observable, shots),
  };
}

/** The expectation of a Hermitian operator before the program's final measurements, averaged over all its branches. */
export function observe(program: Program, operator: Operator, options?: ObserveOptions): ObserveResult {
  const checked = checkOptions(schemas.plain, options, "observe");
  return execute(observing(operator, checked.shots), program, checked);
}

export async function observeAsync(
  program: Program,
  operator: Operator,
  options?: ObserveOptions & JobControl,
): Promise<ObserveResult> {
  const checked = checkOptions(schemas.async, options, "observeAsync");
  return executeAsync(observing(operator, checked.shots), program, checked);
}
