import { z } from "zod";
import { checkedCircuit } from "../circuits/circuit.js";
import { plainGate } from "../circuits/execution/basis-change.js";
import { sampleAsync } from "../circuits/execution/sample.js";
import type { Rotation } from "../circuits/operations.js";
import type { SampleResult } from "../circuits/results/sample-result.js";
import { checkOptions, KetworkError } from "../extension/index.js";
import { checkWholeNumber, range } from "../math/integers.js";
import { toObservable } from "../operators/observable.js";
import type { Operator } from "../operators/operator.js";
import { PAULI_LETTERS } from "../operators/pauli-words.js";
import type { Term } from "../operators/terms.js";
import { linearAnsatz, type SizedAnsatz } from "./ansatz/ansatz.js";
import { pauliRotationOf } from "./ansatz/generator.js";
import { withLandscape } from "./observe-gradient.js";
import { checkVector } from "./optimization/check-vector.js";
import { runSolver } from "./optimization/search.js";
import { descend, type VqeOptions, type VqeResult, vqeOptions } from "./vqe.js";

export interface QaoaAnsatzOptions {
  /** The sum of X on every qubit by default. */
  readonly mixer?: Operator;
  /** One parameter for each term but the identity, in place of one for each Hamiltonian. */
  readonly fullParameterization?: boolean;
  /** Ends each layer with an `ry` on every qubit, each with a parameter of its own. */
  readonly counterdiabatic?: boolean;
}

/** Without `initialParameters` it starts from a linear ramp from the mixer to the problem. */
export interface QaoaOptions extends QaoaAnsatzOptions, VqeOptions {
  /** The shots of `optimalConfig`; by default `shots`, or else 1000. */
  readonly finalShots?: number;
}

export interface QaoaResult extends Omit<VqeResult, "energy" | "parameters"> {
  readonly optimalValue: number;
  readonly optimalParameters: number[];
  /** Samples of the optimized circuit. */
  readonly optimalConfig: SampleResult;
  /** Of those, the bit string on which the problem's Hamiltonian is lowest; among equals, the most frequent. */
  readonly bestConfig: string;
  readonly ansatz: SizedAnsatz;
}

const ansatzOptions = {
  mixer: z.custom<Operator>().optional(),
  fullParameterization: z.boolean().default(false),
  counterdiabatic: z.boolean().default(false),
};
const ansatzSchema = z.object(ansatzOptions);
const schema = z.object({ ...vqeOptions, ...ansatzOptions, finalShots: z.int().min(1).optional() });

/** The angle of the largest term at the end of the ramp. */
const RAMP_HEIGHT = 0.4;

function termRotations(hamiltonian: Operator): Rotation[] {
  return toObservable(hamiltonian)
    .terms.filter(({ factors }) => factors.length > 0)
    .map(pauliRotationOf);
}

function largestAngle(rotations: readonly Rotation[]): number {
  return rotations.reduce((size, rotation) => Math.max(size, "angle" in rotation ? Math.abs(rotation.angle) : 0), 0);
}

function buildAnsatz(problem: Operator, numLayers: number, options: QaoaAnsatzOptions): [SizedAnsatz, ramp: number[]] {
  checkWholeNumber("numLayers", numLayers, 1);
  const { mixer, fullParameterization, counterdiabatic } = options;
  const costs = termRotations(problem);
  const customMixes = mixer === undefined ? undefined : termRotations(mixer);
  const qubits = range(Math.max(problem.numModes, mixer?.numModes ?? 0));
  const mixes =
    customMixes ??
    qubits.map((qubit): Rotation => ({ kind: "exp-pauli", angle: 1, word: "X", targets: [qubit], controls: [] }));
  if (qubits.length === 0) throw new KetworkError("INVALID_ARGUMENT", "The problem's Hamiltonian acts on no qubit.");

  const generators: Rotation[][] = [];
  const ramp: number[] = [];
  const add = (rotations: Rotation[], height: number, isSplit = fullParameterization): void => {
    const value = (RAMP_HEIGHT * height) / (largestAngle(rotations) || 1);
    for (const generator of isSplit ? rotations.map((rotation) => [rotation]) : [rotations]) {
      generators.push(generator);
      ramp.push(value);
    }
  };
  for (let layer = 0; layer < numLayers; layer++) {
    // |+...+> is the highest state of the sum of Xs, so the way to the problem's lowest has opposite signs.
    const time = (layer + 0.5) / numLayers;
    add(costs, -time);
    add(mixes, 1 - time);
    if (counterdiabatic) {
      add(
        qubits.map((qubit) => ({ ...plainGate("ry", qubit), angles: [1] })),
        0,
        true,
      );
    }
  }
  const start = checkedCircuit({ numQubits: qubits.length, operations: qubits.map((qubit) => plainGate("h", qubit)) });
  return [linearAnsatz(start, generators), ramp];
}

function lowestConfig(counts: SampleResult, terms: readonly Term[]): string {
  const diagonal = terms.filter(({ factors }) => factors.every(({ letter }) => PAULI_LETTERS[letter] === "Z"));
  const tie = 1e-12 * diagonal.reduce((size, { coefficient }) => size + Math.abs(coefficient.re), 0);
  let best = { bits: "", count: 0, cost: Number.POSITIVE_INFINITY };
  for (const [bits, count] of counts) {
    let cost = 0;
    for (const { coefficient, factors } of diagonal) {
      cost += factors.reduce((value, { mode }) => (bits[mode] === "1" ? -value : value), coefficient.re);
    }
    if (cost < best.cost - tie || (cost <= best.cost + tie && count > best.count)) best = { bits, count, cost };
  }
  return best.bits;
}

export function getNumQaoaParameters(problem: Operator, numLayers: number, options?: QaoaAnsatzOptions): number {
  const [ansatz] = buildAnsatz(problem, numLayers, checkOptions(ansatzSchema, options, "getNumQaoaParameters"));
  return ansatz.numParameters;
}

/** From |+...+>, each layer applies exp(iγ problem) and then exp(iβ mixer), term by term. */
export async function qaoa(problem: Operator, numLayers: number, options?: QaoaOptions): Promise<QaoaResult> {
  const checked = checkOptions(schema, options, "qaoa");
  const [ansatz, ramp] = buildAnsatz(problem, numLayers, checked);
  const start = checkVector(checked.initialParameters ?? ramp, "initialParameters", ramp.length);
  return withLandscape("qaoa", { ansatz, hamiltonian: problem, parameters: start }, checked, (landscape) =>
    runSolver("qaoa", checked, async (job) => {
      const { energy, parameters, ...report } = await descend(landscape, start, checked, job);
      // An aborted run is sampled too, so the signal is not passed on.
      const shots = checked.finalShots ?? checked.shots;
      const optimalConfig = await sampleAsync(ansatz(parameters), { ...landscape.estimator.nextOptions(), shots });
      const bestConfig = lowestConfig(optimalConfig, toObservable(problem).terms);
      return { optimalValue: energy, optimalParameters: parameters, optimalConfig, bestConfig, ansatz, ...report };
    }),
  );
}
