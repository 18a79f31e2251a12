import { range } from "../../math/integers.js";
import type { Code } from "./code.js";
import type { MemoryStep, NoisyStep } from "./memory-noise.js";
import { type Factor, factorsOf, rowsOf, typeOf } from "./pauli-rows.js";

export interface MemoryPlan {
  readonly rounds: number;
  readonly state: "0" | "1" | "+" | "-";
  readonly detectors: "all" | "x" | "z";
}

interface Check {
  readonly index: number;
  readonly factors: readonly Factor[];
  readonly type: "X" | "Z" | undefined;
}

const LETTERS = ["X", "Y", "Z"] as const;

function records(lookbacks: readonly number[]): string {
  return lookbacks.map((lookback) => ` rec[-${lookback}]`).join("");
}

/**
 * Writes a memory experiment in Stim's format. The data qubits come first, and then an ancilla for each stabilizer. A
 * detector's coordinates are its stabilizer and its round.
 */
export class MemoryWriter {
  readonly #code: Code;
  readonly #plan: MemoryPlan;
  readonly #noisyStep: NoisyStep;
  readonly #basis: "X" | "Z";
  readonly #checks: readonly Check[];
  /** The logical operators that are kept, and those that flip them. */
  readonly #kept: readonly (readonly Factor[])[];
  readonly #flipping: readonly (readonly Factor[])[];
  readonly #data: readonly number[];
  readonly #ancillas: readonly number[];
  readonly #lines: string[] = [];

  constructor(code: Code, plan: MemoryPlan, noisyStep: NoisyStep) {
    const { numQubits, numLogicalQubits } = code;
    this.#code = code;
    this.#plan = plan;
    this.#noisyStep = noisyStep;
    this.#basis = plan.state === "0" || plan.state === "1" ? "Z" : "X";
    this.#checks = rowsOf(code.parity).map((row, index) => ({
      index,
      factors: factorsOf(row, numQubits),
      type: typeOf(row, numQubits),
    }));
    const logicals = rowsOf(code.pauliObservables).map((row) => factorsOf(row, numQubits));
    const [z, x] = [logicals.slice(0, numLogicalQubits), logicals.slice(numLogicalQubits)];
    [this.#kept, this.#flipping] = this.#basis === "Z" ? [z, x] : [x, z];
    this.#data = range(numQubits);
    this.#ancillas = this.#checks.map(({ index }) => numQubits + index);
  }

  write(): string {
    const { isCss } = this.#code;
    const numChecks = this.#checks.length;
    const compareRounds = ({ index }: Check) => [numChecks - index, 2 * numChecks - index];
    this.#step(this.#basis === "Z" ? "R" : "RX", this.#data);
    this.#step("R", this.#ancillas);
    if (!isCss) this.#encodeIdeally();
    if (this.#plan.state === "1" || this.#plan.state === "-") this.#flipLogicalQubits();

    this.#round();
    this.#detect(isCss ? ({ index, type }) => (type === this.#basis ? [numChecks - index] : undefined) : compareRounds);
    if (this.#plan.rounds > 1) {
      this.#lines.push(`REPEAT ${this.#plan.rounds - 1} {`);
      this.#round();
      this.#detect(compareRounds);
      this.#lines.push("}");
    }

    if (!isCss) {
      this.#measureIdeally(this.#checks.map((check) => check.factors));
      this.#detect(compareRounds);
      this.#measureIdeally(this.#kept);
      this.#observe((_, logical) => [this.#kept.length - logical]);
    }
    this.#step(this.#basis === "Z" ? "M" : "MX", this.#data);
    if (isCss) this.#compareData();
    return this.#lines.join("\n");
  }

  #step(step: MemoryStep, qubits: readonly number[]): void {
    if (qubits.length === 0) return;
    for (const line of this.#noisyStep(step, qubits)) this.#lines.push(line);
  }

  #flipLogicalQubits(): void {
    for (const factors of this.#flipping) {
      for (const letter of LETTERS) {
        this.#step(
          letter,
          factors.flatMap(([qubit, own]) => (own === letter ? [qubit] : [])),
        );
      }
    }
  }

  /** A Z stabilizer's ancilla is the target of its gates. Any other's is their control, between two H. */
  #round(): void {
    const turned = this.#ancillas.filter((_, index) => this.#checks[index].type !== "Z");
    const letters = this.#checks.map(({ factors }) => new Map(factors));
    this.#lines.push("TICK");
    this.#step("ROUND", this.#data);
    this.#step("H", turned);
    for (const layer of this.#code.schedule) {
      const pairs: Record<Factor[1], number[]> = { X: [], Y: [], Z: [] };
      for (const [index, qubit] of layer) {
        if (this.#checks[index].type === "Z") pairs.X.push(qubit, this.#ancillas[index]);
        else pairs[letters[index].get(qubit) ?? "X"].push(this.#ancillas[index], qubit);
      }
      this.#lines.push("TICK");
      for (const letter of LETTERS) this.#step(`C${letter}`, pairs[letter]);
    }
    this.#lines.push("TICK");
    this.#step("H", turned);
    this.#lines.push("TICK");
    this.#step("MR", this.#ancillas);
  }

  #detect(lookbacksOf: (check: Check) => readonly number[] | undefined): void {
    const { detectors } = this.#plan;
    for (const check of this.#checks) {
      const lookbacks = detectors === "all" || detectors.toUpperCase() === check.type ? lookbacksOf(check) : undefined;
      if (lookbacks) this.#lines.push(`DETECTOR(${check.index}, 0)${records(lookbacks)}`);
    }
    this.#lines.push("SHIFT_COORDS(0, 1)");
  }

  #observe(lookbacksOf: (factors: readonly Factor[], logical: number) => readonly number[]): void {
    for (const [logical, factors] of this.#kept.entries()) {
      this.#lines.push(`OBSERVABLE_INCLUDE(${logical})${records(lookbacksOf(factors, logical))}`);
    }
  }

  #compareData(): void {
    const { numQubits } = this.#code;
    const inData = (factors: readonly Factor[]) => factors.map(([qubit]) => numQubits - qubit);
    this.#detect(({ index, factors, type }) =>
      type === this.#basis ? [...inData(factors), numQubits + this.#checks.length - index] : undefined,
    );
    this.#observe(inData);
  }

  #measureIdeally(products: readonly (readonly Factor[])[]): void {
    for (const factors of products) {
      const product = factors.map(([qubit, letter]) => letter + qubit).join("*");
      this.#lines.push(product === "" ? "MPAD 0" : `MPP ${product}`);
    }
  }

  /** A code that is not CSS has no transversal preparation, so noiseless measurements project onto it. */
  #encodeIdeally(): void {
    for (const [logical, factors] of this.#kept.entries()) {
      this.#measureIdeally([factors]);
      for (const [qubit, letter] of this.#flipping[logical]) this.#lines.push(`C${letter} rec[-1] ${qubit}`);
    }
    this.#measureIdeally(this.#checks.map((check) => check.factors));
  }
}
