import { type Communicator, type JobDescription, joinJob, joinJobAsync } from "../../comm/index.js";
import { perform, type Steps } from "../../extension/steps.js";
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

function* runTogether<Value, Result>(
  primitive: Primitive<Value, Result>,
  execution: Execution<Value>,
  comm: Communicator,
): Steps<Result> {
  const description = describe(primitive, execution);
  const job = yield* perform({
    run: () => joinJob(comm, description),
    runAsync: (control) => joinJobAsync(comm, description, control),
  });
  try {
    execution.join(job);
    return yield* primitive.steps(execution);
  } catch (error) {
    job.leave(error);
    throw error;
  }
}

/** A primitive's steps. Ranks that share the backend first agree on the job and its seed, and then fail together. */
export function stepsOf<Value, Result>(
  primitive: Primitive<Value, Result>,
  execution: Execution<Value>,
): Steps<Result> {
  const { comm } = execution.backend;
  return comm && comm.size > 1 ? runTogether(primitive, execution, comm) : primitive.steps(execution);
}
