import { KetworkError } from "../../extension/errors.js";
import { HeapWatch } from "../../extension/heap-watch.js";

/** What keeps a short text from costing unbounded time, memory or stack. docs/openqasm.md lists them. */
export const limits = {
  /** Qubits in a program, and likewise classical bits. */
  wires: 1_000_000,
  /** Blocks, brackets or gate definitions inside one another. */
  nesting: 200,
  /** Operators on the way from the top of an expression to any number in it. */
  expressionDepth: 1000,
  /** Operations, gate calls and loop turns, beyond those that the text spells out. */
  steps: 5_000_000,
  /** The width of a computed integer. */
  integerBits: 4096,
  /** Logical operators in one condition on measured bits. */
  conditionSize: 4096,
  /** Qubits of a gate that is raised to a fractional power. */
  powerQubits: 5,
  /** Qubits of a custom unitary, and of a given state, that the writer turns into gates. */
  writtenUnitaryQubits: 7,
  writtenStateQubits: 14,
} as const;

/** The cost of a small piece of work, such as one operator of an expression or one qubit of an operand. */
export const SMALL_STEP = 1 / 8;

export function overLimit(what: string, limit: number, line?: number): KetworkError {
  return new KetworkError("LIMIT_EXCEEDED", `${what} is over the limit of ${limit.toLocaleString("en-US")}.`, { line });
}

/** Counts the steps of an expansion. */
export class Budget {
  private left: number;
  private readonly heap = new HeapWatch("The circuit");

  /** `allowance` pays for what the input spells out, so that only expansion counts against the limit. */
  constructor(allowance: number) {
    this.left = limits.steps + allowance;
  }

  /** Refuses work that is known to be too much before any of it is done. */
  require(steps: number): void {
    if (steps > this.left) throw overLimit("The number of steps that the program expands to", limits.steps);
  }

  spend(steps: number): void {
    this.require(steps);
    this.left -= steps;
    this.heap.count(steps);
  }
}
