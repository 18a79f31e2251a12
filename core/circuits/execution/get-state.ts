import { checkOptions, type JobControl } from "../../extension/index.js";
import type { Program } from "../kernels/kernel.js";
import { State } from "../results/state.js";
import { type ExecutionOptions, execute, executeAsync, optionSchemas, type Primitive } from "./execute.js";
import { explore } from "./explore.js";

const schemas = optionSchemas({});

const gettingState: Primitive<unknown, State> = {
  name: "getState",
  needsState: true,
  *steps(execution) {
    const states: State[] = [];
    execution.keepsState = true;
    // One shot takes one branch.
    yield* explore(execution, 1, function* (branch, traced) {
      const { state } = yield* branch.finish(traced, false);
      branch.releaseState();
      states.push(new State(state, execution.origin, execution.keepBackend()));
    });
    return states[0];
  },
  discard: (state) => state.dispose(),
};

/** The state before the program's final measurements. Other measurements and resets take one random outcome each. */
export function getState(program: Program, options?: ExecutionOptions): State {
  return execute(gettingState, program, checkOptions(schemas.plain, options, "getState"));
}

export async function getStateAsync(program: Program, options?: ExecutionOptions & JobControl): Promise<State> {
  return executeAsync(gettingState, program, checkOptions(schemas.async, options, "getStateAsync"));
}
