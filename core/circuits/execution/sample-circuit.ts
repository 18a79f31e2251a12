import { KetworkError, messageOf, perform, type Step, type Steps } from "../../extension/index.js";
import { type Circuit, checkedCircuit } from "../circuit.js";
import { withoutExcitations } from "../excitation.js";
import { noisyCircuit } from "../noise/add-noise.js";
import { bytesPerRow, type Outcomes } from "../outcomes.js";
import type { Execution } from "./execute.js";

function isComplete(outcomes: Outcomes, numBits: number, shots: number): boolean {
  if (outcomes?.numBits !== numBits || !(outcomes.counts instanceof Float64Array)) return false;
  const { rows, counts } = outcomes;
  return rows?.length === counts.length * bytesPerRow(numBits) && counts.reduce((a, b) => a + b, 0) === shots;
}

/** Hands a whole circuit, with the job's noise added, to the backend in one call. */
export function* sampleCircuit(
  execution: Execution,
  ideal: Circuit,
  shots: number,
  progress: Step["progress"],
): Steps<Outcomes> {
  const { backend, backendName, qpuId } = execution;
  const noisy = noisyCircuit(ideal, execution.noise);
  const operations = backend.capabilities.excitations ? noisy.operations : withoutExcitations(noisy.operations);
  const circuit = operations === noisy.operations ? noisy : checkedCircuit({ ...noisy, operations });
  const title = `The backend "${backendName}"`;
  const request = { shots, seed: execution.random.seed(), qpuId };
  const run = (): Outcomes => {
    if (backend.sample) return backend.sample(circuit, request);
    throw new KetworkError("UNSUPPORTED", `${title} is asynchronous. Use sampleAsync or observeAsync.`);
  };
  let outcomes: Outcomes;
  try {
    outcomes = yield* perform({ run, runAsync: (control) => backend.sampleAsync(circuit, request, control), progress });
  } catch (error) {
    if (error instanceof KetworkError) throw error;
    throw new KetworkError("PLUGIN_FAILED", `${title} failed: ${messageOf(error)}`, { cause: error });
  }
  if (isComplete(outcomes, circuit.numBits, shots)) return outcomes;
  const expected = `{ numBits: ${circuit.numBits}, rows, counts } with counts that add up to ${shots}`;
  throw new KetworkError("INVALID_PLUGIN", `${title} must return ${expected}, and did not.`);
}
