import type { Steps } from "../../extension/steps.js";
import { deriveSeed, Random } from "../../math/random.js";
import { type MeasurementBasis, measurementBases } from "../../operators/measurement-bases.js";
import { checkObservableFits, type Observable } from "../../operators/observable.js";
import { hasNoise, splitFinalMeasurements } from "../analysis.js";
import { checkedCircuit } from "../circuit.js";
import { type NoisyMeasurement, noisyMeasurement } from "../noise/measurement.js";
import type { MeasureOperation } from "../operations.js";
import { type Outcomes, selectBits } from "../outcomes.js";
import type { SimulationState } from "../simulation-state.js";
import { intoZBasis, outOfZBasis } from "./basis-change.js";
import type { Execution } from "./execute.js";
import { explore, SNAPSHOT_BYTES } from "./explore.js";
import { sampleCircuit } from "./sample-circuit.js";
import { applyOperations, cloneState, drawShots } from "./state-steps.js";

/** Each basis has a random stream of its own, so its outcomes do not depend on which others are wanted. */
export interface BasisRequest {
  readonly observable: Observable;
  readonly shots: number;
  readonly seed: number;
  /** The bases to measure, by number. */
  readonly start: number;
  readonly end: number;
}

/** For each basis that was asked for, its outcomes in each branch. */
type Measured = Steps<Outcomes[][]>;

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
export function noisyBases({ noise }: Execution, observable: Observable): NoisyMeasurement[][] {
  const withNoise = (measurement: MeasureOperation): NoisyMeasurement =>
    noisyMeasurement(measurement, noise?.channelsFor("measure", [measurement.qubit]) ?? []);
  return measurementBases(observable).map((basis) => measurementsOf(basis, 0).map(withNoise));
}

/** Leaves the state as it was for each basis, by measuring a copy. */
function* drawOnCopy(state: SimulationState, draw: (state: SimulationState) => Steps<Outcomes>): Steps<Outcomes> {
  const copy = yield* cloneState(state);
  try {
    return yield* draw(copy);
  } finally {
    copy.dispose();
  }
}

/** One simulation of a branch serves all the bases. */
function* measureOnState(execution: Execution, request: BasisRequest): Measured {
  const { observable, shots, start, end } = request;
  const noisy = noisyBases(execution, observable);
  if (noisy.flat().some(({ before }) => before.length > 0)) return yield* measureBasisByBasis(execution, request);
  const bases = noisy.map((basis) => basis.map(({ measurement }) => measurement));
  const outcomes = bases.slice(start, end).map((): Outcomes[] => []);
  yield* explore(execution, shots, function* (branch, traced) {
    checkObservableFits(observable, traced.circuit.numQubits);
    const { state } = yield* branch.finish(traced, false);
    const seed = execution.random.seed();
    const isSmall = (execution.backend.capabilities.bytesFor?.(state.numQubits) ?? Infinity) <= SNAPSHOT_BYTES;
    // A large state is turned to and fro. That rounds, so it also goes through the bases that are not wanted.
    for (let index = isSmall ? start : 0; index < end; index++) {
      if (!isSmall && index > 0) yield* applyOperations(state, bases[index - 1].flatMap(outOfZBasis));
      if (index < start) {
        yield* applyOperations(state, bases[index].flatMap(intoZBasis));
        continue;
      }
      const random = new Random(deriveSeed(seed, index));
      const draw = (target: SimulationState) => drawShots(target, bases[index], branch.weight, random);
      outcomes[index - start].push(yield* isSmall && index < end - 1 ? drawOnCopy(state, draw) : draw(state));
    }
  });
  return outcomes;
}

/** A channel before a measurement cannot be undone, so each basis then has a simulation of its own. */
function* measureBasisByBasis(execution: Execution, { observable, shots, seed, start, end }: BasisRequest): Measured {
  const outcomes: Outcomes[][] = [];
  for (let index = start; index < end; index++) {
    const basis = measurementBases(observable)[index];
    const parts: Outcomes[] = [];
    execution.reseed(deriveSeed(seed, index));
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
function* measureByCircuits(execution: Execution, { observable, shots, seed, start, end }: BasisRequest): Measured {
  const { numQubits, numBits, operations } = execution.outline.circuit;
  checkObservableFits(observable, numQubits);
  const { body } = splitFinalMeasurements(operations, false);
  const outcomes: Outcomes[][] = [];
  for (let index = start; index < end; index++) {
    const measurements = measurementsOf(measurementBases(observable)[index], numBits);
    const bits = measurements.map((measurement) => measurement.bit);
    const parts = { numQubits, numBits: numBits + bits.length, operations: body.concat(measurements) };
    const progress = [(index - start) / (end - start), (index + 1 - start) / (end - start)] as const;
    execution.reseed(deriveSeed(seed, index));
    outcomes.push([selectBits(yield* sampleCircuit(execution, checkedCircuit(parts), shots, progress), bits)]);
  }
  return outcomes;
}

function prefersCircuits({ backend, outline, noise }: Execution): boolean {
  if (!backend.createState) return true;
  if (outline.liveKernel || backend.capabilities.noise !== "sampled") return false;
  return (noise !== undefined || hasNoise(outline.circuit.operations)) && backend.canSample(outline.circuit);
}

export function measureBases(execution: Execution, request: BasisRequest): Measured {
  return prefersCircuits(execution) ? measureByCircuits(execution, request) : measureOnState(execution, request);
}
