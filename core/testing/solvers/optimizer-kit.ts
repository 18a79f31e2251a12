import { ok } from "node:assert";
import { z } from "zod";
import { checkOptions, type Runtime, runtimeOption } from "../../extension/index.js";
import { type MinimizeOptions, type Minimum, minimize, type OptimizerChoice } from "../../solvers/index.js";
import { assertAllClose, assertClose, assertEqual, assertRefuses } from "../assertions.js";
import { type ConformanceCheck, check, checkOrRefusal } from "../check.js";

export interface OptimizerConformanceOptions {
  /** How near a minimum its parameters must end; 0.01 by default. */
  readonly tolerance?: number;
  /** Whether it keeps to bounds. True by default; if not, it must be refused when it crosses one. */
  readonly bounds?: boolean;
  readonly runtime?: Runtime;
}

const schema = z.object({
  tolerance: z.number().positive().default(0.01),
  bounds: z.boolean().default(true),
  runtime: runtimeOption,
});

type Run = (value: (x: number[]) => number, start: number[], options?: MinimizeOptions) => Promise<Minimum>;

/** A tilted bowl, lowest at (1, -0.5, 0.25). */
function bowl([x, y, z]: number[]): number {
  return 3 + (x - 1) ** 2 + 2 * (y + 0.5) ** 2 + (x - 1) * (y + 0.5) + 1.5 * (z - 0.25) ** 2;
}

const START = [0, 0.3, -0.4];

function minimumChecks(run: Run, tolerance: number): ConformanceCheck[] {
  return [
    check("finds the bottom of a tilted bowl, and gives its value", async () => {
      const { parameters, value } = await run(bowl, START);
      assertAllClose(parameters, [1, -0.5, 0.25], tolerance, "the minimum");
      assertClose(value, bowl(parameters), 1e-12, "the value at the parameters returned");
    }),
    check("has no hidden bounds", async () => {
      const { value } = await run(([angle]) => Math.cos(angle / 10), [1]);
      assertClose(value, -1, tolerance, "the lowest value of cos(t / 10)");
    }),
    check("repeats itself for one seed", async () => {
      const [first, second] = [await run(bowl, START), await run(bowl, START)];
      assertEqual(second.parameters, first.parameters, "the second run's parameters");
    }),
  ];
}

function stoppingChecks(run: Run): ConformanceCheck[] {
  return [
    check("stops at a limit on evaluations, and says so", async () => {
      const { reason, converged } = await run(bowl, START, { maxEvaluations: 5 });
      assertEqual({ reason, converged }, { reason: "max-evaluations", converged: false }, "the end");
    }),
    check("reports its iterations, and stops at a limit on them", async () => {
      const { reason, history } = await run(bowl, START, { maxIterations: 2 });
      assertEqual([reason, history.length], ["max-iterations", 2], "the reason and the length of the history");
    }),
    check("stops when it is aborted", async () => {
      const controller = new AbortController();
      let calls = 0;
      const aborting = (x: number[]): number => {
        if (++calls === 3) controller.abort();
        return bowl(x);
      };
      const { reason, value } = await run(aborting, START, { signal: controller.signal });
      assertEqual([reason, calls], ["aborted", 3], "the reason and the number of calls");
      ok(Number.isFinite(value), "Expected the best value so far.");
    }),
    check("lets the error for a NaN pass", async () => {
      const partial = (x: number[]): number => (x[0] > 0.5 ? Number.NaN : bowl(x));
      await assertRefuses(() => run(partial, START), ["INVALID_ARGUMENT"], "a function that gives NaN");
    }),
  ];
}

export function optimizerConformance(
  optimizer: OptimizerChoice,
  options?: OptimizerConformanceOptions,
): ConformanceCheck[] {
  const { tolerance, bounds, runtime } = checkOptions(schema, options, "optimizerConformance");
  const run: Run = (value, start, extra) => minimize(value, start, { optimizer, runtime, seed: 5, ...extra });
  const boundsCheck = (bounds ? check : checkOrRefusal)("finds a minimum on a bound", async () => {
    const { parameters } = await run(bowl, START, { lowerBounds: -2, upperBounds: [0.5, 0.3, 2] });
    assertAllClose(parameters, [0.5, -0.375, 0.25], 5 * tolerance, "the minimum");
  });
  return [...minimumChecks(run, tolerance), boundsCheck, ...stoppingChecks(run)];
}
