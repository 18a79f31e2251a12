import { ok } from "node:assert";
import { z } from "zod";
import { checkOptions, type Runtime, runtimeOption } from "../../extension/index.js";
import {
  findPath,
  type PathFinder,
  type PathFinderChoice,
  type PathProblem,
  parseNetwork,
  pathFinders,
  planPath,
} from "../../tensornet/paths/index.js";
import { assertEqual } from "../assertions.js";
import { type ConformanceCheck, check } from "../check.js";

export interface PathFinderConformanceOptions {
  /** Whether it always finds the cheapest path of a small network. False by default. */
  readonly exact?: boolean;
  readonly runtime?: Runtime;
}

const schema = z.object({ exact: z.boolean().default(false), runtime: runtimeOption });

/** An expression, with the extent of each letter from "a" on. */
type Case = readonly [expression: string, extents: readonly number[]];

const LATTICE: Case = ["ab,acd,cef,eg,bhi,dhjk,fjlm,gln,io,kop,mpq,nq->", new Array(17).fill(3)];

const NETWORKS: Readonly<Record<string, Case>> = {
  "a lone tensor": ["aab->b", [2, 3]],
  "two tensors": ["ab,bc->ca", [2, 3, 4]],
  scalars: [",a,,a->", [3]],
  "disconnected parts": ["ab,cd,b,d,e->eac", [2, 3, 4, 5, 6]],
  "a mode on several tensors and in the output": ["ab,ac,ad,bcd,a->a", [5, 2, 3, 4]],
  "traces, and modes that one tensor sums alone": ["aab,bcd,dee,df->f", [2, 3, 4, 5, 2, 3]],
  "modes of extent 1": ["ab,bc,cd,da->c", [1, 3, 1, 1]],
  "a lattice": LATTICE,
};

/** With the fewest multiplications, worked out by hand. */
const OPTIMA: readonly (readonly [Case, number])[] = [
  // (AB)(CD) takes 540 + 640 + 24, and the next best, ((AB)C)D, takes 1980.
  [["ab,bc,cd,de->ae", [3, 90, 2, 80, 4]], 1204],
  // The outer product of the vectors comes first: 4 + 400, against 400 + 200.
  [["a,b,abc->c", [2, 2, 100]], 404],
];

function shapesOf([expression, extents]: Case): number[][] {
  const terms = expression.split("->")[0].split(",");
  return terms.map((term) => [...term].map((letter) => extents[letter.charCodeAt(0) - "a".charCodeAt(0)]));
}

function problemOf(network: Case): PathProblem {
  const shape = parseNetwork(network[0], shapesOf(network));
  return { network: shape, maxTensorSize: Infinity, minSlices: 1, trials: 4, seed: 7 };
}

function finderChecks(withFinder: (body: (finder: PathFinder) => unknown) => Promise<void>): ConformanceCheck[] {
  const checkFinder = (name: string, body: (finder: PathFinder) => unknown) => check(name, () => withFinder(body));
  return [
    checkFinder("repeats itself for a seed and a number of trials, whatever it did between", (finder) => {
      const first = structuredClone(finder.find(problemOf(LATTICE)));
      finder.find(problemOf(NETWORKS["disconnected parts"]));
      assertEqual(finder.find(problemOf(LATTICE)), first, "the second answer");
    }),
    checkFinder("gives the same answer from find and findAsync", async (finder) => {
      const plain = finder.find(problemOf(LATTICE));
      assertEqual(await finder.findAsync(problemOf(LATTICE)), plain, "the answer of findAsync");
    }),
    checkFinder("leaves the problem as it was", (finder) => {
      const problem = problemOf(LATTICE);
      finder.find(problem);
      assertEqual(problem, problemOf(LATTICE), "the problem");
    }),
  ];
}

/** `pathFinder` is a name, `{ name, ...options }` or an instance. No network here has more than 12 operands. */
export function pathFinderConformance(
  pathFinder: PathFinderChoice,
  options?: PathFinderConformanceOptions,
): ConformanceCheck[] {
  const { exact, runtime } = checkOptions(schema, options, "pathFinderConformance");
  const find = (network: Case, more = {}) => findPath(network[0], shapesOf(network), { pathFinder, runtime, ...more });
  const withFinder = async (body: (finder: PathFinder) => unknown): Promise<void> => {
    const { instance, release } = pathFinders.in(runtime).resolve(pathFinder);
    try {
      await body(instance);
    } finally {
      release();
    }
  };
  const checks = [
    // Planning refuses a path that does not end in one tensor, and slices that are not modes.
    ...Object.entries(NETWORKS).map(([name, network]) =>
      check(`gives a whole path for ${name}`, async () => {
        planPath(problemOf(network).network, { pathFinder, runtime });
        await find(network);
      }),
    ),
    check("gives a path when it has almost no time, or is refused", async () => {
      await find(LATTICE, { seconds: 1e-6 }).catch((error) => ok(error.code === "LIMIT_EXCEEDED", error));
    }),
    check("gives a path that can be sliced to a memory limit", () => find(LATTICE, { memoryLimit: 640 })),
    check("gives a path that can be cut into a number of slices", () => find(LATTICE, { minSlices: 10 })),
    ...finderChecks(withFinder),
  ];
  if (!exact) return checks;
  const findsOptima = check("finds the cheapest path", async () => {
    for (const [network, cost] of OPTIMA) assertEqual((await find(network)).cost, cost, `the cost of ${network[0]}`);
  });
  return [...checks, findsOptima];
}
