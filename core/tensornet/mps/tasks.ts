import { type Complex, randomSeed, type Tensor } from "../../math/index.js";
import { type Operand, toOperator } from "../../operators/operator.js";
import { checkFits, checkModes, type ModeGate, readGates, readSites } from "./arguments.js";
import type { Draws, Truncation } from "./engine.js";
import type { Task } from "./members.js";
import type {
  MpoOptions,
  MpsExpectationOptions,
  MpsMemberOptions,
  MpsSampleOptions,
  TruncateOptions,
} from "./options.js";
import { ProductSum } from "./products.js";

export interface LevelCount {
  /** One for each mode that was sampled, in their order. */
  readonly levels: readonly number[];
  readonly count: number;
}

function compareLevels(first: LevelCount, second: LevelCount): number {
  const place = first.levels.findIndex((level, mode) => level !== second.levels[mode]);
  return first.levels[place] - second.levels[place];
}

/** Digits are of 8 or 16 bits. Equal rows are merged, and the commonest come first. */
function countLevels({ rows, counts }: Draws, numModes: number, digitBytes: number): LevelCount[] {
  const merged = new Map<string, LevelCount>();
  for (const [row, count] of counts.entries()) {
    const levels = Array.from({ length: numModes }, (_, place) => {
      const at = (row * numModes + place) * digitBytes;
      return rows[at] + (digitBytes === 2 ? 256 * rows[at + 1] : 0);
    });
    const key = levels.join();
    merged.set(key, { levels, count: count + (merged.get(key)?.count ?? 0) });
  }
  return [...merged.values()].sort((first, second) => second.count - first.count || compareLevels(first, second));
}

/** Checks the arguments of the methods that have an Async form, and says what each is to do. */
export class Tasks {
  readonly #dimensions: readonly number[];
  readonly #truncation: Truncation;

  constructor(dimensions: readonly number[], truncation: Truncation) {
    this.#dimensions = dimensions;
    this.#truncation = truncation;
  }

  applyGates(gates: readonly ModeGate[], { member }: MpsMemberOptions): Task<void, void> {
    const checked = readGates(gates, this.#dimensions);
    return { name: "applyGates", member, workOn: (chain) => chain.applyGates(checked, this.#truncation) };
  }

  applyMpo(tensors: readonly Tensor[], { member, firstMode = 0 }: MpoOptions): Task<void, void> {
    const { sites, dimensions } = readSites("applyMpo", tensors, "operator");
    checkFits("applyMpo", dimensions, this.#dimensions, firstMode);
    return { name: "applyMpo", member, workOn: (chain) => chain.applyMpo(firstMode, sites, this.#truncation) };
  }

  truncate(options: TruncateOptions): Task<void, void> {
    const { member, maxBond = this.#truncation.maxBond, cutoff = this.#truncation.cutoff } = options;
    return { name: "truncate", member, workOn: (chain) => chain.truncate({ maxBond, cutoff }) };
  }

  expectation(operator: Operand, { parameters = {} }: MpsExpectationOptions): Task<Float64Array, Complex[]> {
    const sum = new ProductSum(toOperator(operator, "expectation"), this.#dimensions, parameters);
    const { products } = sum;
    return {
      name: "expectation",
      workOn: (chain) => chain.expectations(products),
      finish: (parts) => parts.map((means) => sum.total(means)),
    };
  }

  sample(options: MpsSampleOptions): Task<Draws, LevelCount[]> {
    const { modes = [...this.#dimensions.keys()], shots = 1000, seed = randomSeed(), member = 0 } = options;
    checkModes("sample", modes, this.#dimensions.length);
    const chosen = [...modes];
    const digitBytes = chosen.some((mode) => this.#dimensions[mode] > 256) ? 2 : 1;
    return {
      name: "sample",
      member,
      workOn: (chain) => chain.sample(chosen, 8 * digitBytes, shots, seed),
      finish: ([draws]) => countLevels(draws, chosen.length, digitBytes),
    };
  }
}
