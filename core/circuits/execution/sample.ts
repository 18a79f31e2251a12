import { z } from "zod";
import { checkOptions, type JobControl, type Steps } from "../../extension/index.js";
import { range } from "../../math/integers.js";
import { hasMeasurement } from "../analysis.js";
import { type Circuit, checkedCircuit } from "../circuit.js";
import type { Program } from "../kernels/kernel.js";
import type { MeasureOperation } from "../operations.js";
import { bitAt, mapBits, selectBits } from "../outcomes.js";
import { SampleResult, type Tally } from "../results/sample-result.js";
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
import { drawShots } from "./state-steps.js";

export interface SampleOptions extends ExecutionOptions {
  /** 1000 by default. */
  readonly shots?: number;
}

const schemas = optionSchemas({ shots: z.int().min(1).default(1000) });

function measureAll({ numQubits }: Circuit): MeasureOperation[] {
  return Array.from({ length: numQubits }, (_, qubit) => ({ kind: "measure", basis: "z", qubit, bit: qubit }));
}

function* sampleAtOnce(execution: Execution, shots: number): Steps<Tally> {
  const { circuit } = execution.outline;
  if (hasMeasurement(circuit.operations)) {
    return { outcomes: yield* sampleCircuit(execution, circuit, shots, [0, 1]), registers: circuit.registers };
  }
  const { numQubits } = circuit;
  const operations = circuit.operations.concat(measureAll(circuit));
  // The declared bits stay, because a condition may read them.
  const measured = checkedCircuit({ numQubits, numBits: Math.max(circuit.numBits, numQubits), operations });
  const outcomes = yield* sampleCircuit(execution, measured, shots, [0, 1]);
  const isWider = outcomes.numBits > numQubits;
  return { outcomes: isWider ? selectBits(outcomes, range(numQubits)) : outcomes, registers: [] };
}

function* sampleByBranch(execution: Execution, shots: number): Steps<Tally[]> {
  const tallies: Tally[] = [];
  yield* explore(execution, shots, function* (branch, traced) {
    const { circuit } = traced;
    const isMeasured = hasMeasurement(circuit.operations);
    const { state, finals } = yield* branch.finish(traced, true, (own) => (isMeasured ? own : measureAll(circuit)));
    const drawn = yield* drawShots(state, finals, branch.weight, execution.random);
    if (!isMeasured) {
      tallies.push({ outcomes: drawn, registers: [] });
      return;
    }
    const places = new Map(finals.map(({ bit }, place) => [bit, place]));
    const outcomes = mapBits(drawn, circuit.numBits, (row, bit) => {
      const place = places.get(bit);
      return place === undefined ? (branch.bits[bit] ?? 0) : bitAt(drawn, row, place);
    });
    tallies.push({ outcomes, registers: circuit.registers });
  });
  return tallies;
}

function sampling(shots: number): Primitive<unknown, SampleResult> {
  function* steps(execution: Execution): Steps<SampleResult> {
    const { backend, outline } = execution;
    const isLive = outline.liveKernel !== undefined;
    const isWhole = !isLive && backend.canSample(outline.circuit);
    const tallies = isWhole ? [yield* sampleAtOnce(execution, shots)] : yield* sampleByBranch(execution, shots);
    return new SampleResult(tallies, {
      ...execution.origin,
      shots,
      seed: execution.random.seed(),
      isLive,
      hasMemory: backend.capabilities.memory,
    });
  }
  return { name: "sample", needsState: false, shots, steps };
}

/** Counts the bit strings that a program measures. One that measures nothing is measured on all its qubits. */
export function sample(program: Program, options?: SampleOptions): SampleResult {
  const checked = checkOptions(schemas.plain, options, "sample");
  return execute(sampling(checked.shots), program, checked);
}

export async function sampleAsync(program: Program, options?: SampleOptions & JobControl): Promise<SampleResult> {
  const checked = checkOptions(schemas.async, options, "sampleAsync");
  return executeAsync(sampling(checked.shots), program, checked);
}
