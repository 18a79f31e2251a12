import {
  type Communicator,
  type JobDescription,
  joinJob,
  joinJobAsync,
  shareJob,
  shareJobSync,
} from "../../comm/index.js";
import type { JobControl, Steps } from "../../extension/index.js";
import type { MixedOperation } from "../mixed-state.js";
import type { Execution, Primitive } from "./execute.js";

/** Gates are many, so they are left to the backend, which compares them as it applies them. */
function describe<Value>(
  { name, shots, inputs }: Primitive<Value, unknown>,
  execution: Execution<Value>,
): JobDescription {
  const { numQubits, numBits, operations } = execution.outline.circuit;
  const program = [numQubits, numBits, operations.length, operations.filter((operation) => !("controls" in operation))];
  return { name, seed: execution.givenSeed, inputs: { program, shots, ...inputs } };
}

/** The ranks that share the backend, if there are several. */
export function ranksOf({ backend: { comm } }: Execution): Communicator | undefined {
  return comm && comm.size > 1 ? comm : undefined;
}

/** The ranks first agree on the job and its seed, and then fail together. */
export function runTogether<Value, Result>(
  comm: Communicator,
  primitive: Primitive<Value, Result>,
  execution: Execution<Value>,
  work: () => Result,
): Result {
  return shareJobSync(comm, describe(primitive, execution), (job) => {
    execution.join(job);
    return work();
  });
}

export function runTogetherAsync<Value, Result>(
  comm: Communicator,
  primitive: Primitive<Value, Result>,
  execution: Execution<Value>,
  control: JobControl,
  work: () => Promise<Result>,
): Promise<Result> {
  return shareJob(comm, describe(primitive, execution), control, (job) => {
    execution.join(job);
    return work();
  });
}

/** The backend compares only the gates that it is given. */
export function* compareSkippedGates(execution: Execution, gates: readonly MixedOperation[]): Steps<void> {
  const comm = ranksOf(execution);
  if (!comm) return;
  const description = { name: "observe", inputs: { gates } };
  yield {
    run: () => joinJob(comm, description),
    runAsync: (control) => joinJobAsync(comm, description, control),
  };
}
