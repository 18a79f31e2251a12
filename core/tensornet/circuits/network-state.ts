import { type Outcomes, SimulationState, type StateOperation } from "../../circuits/index.js";
import { type JobControl, runSteps, runStepsWithin } from "../../extension/index.js";
import type { Complex } from "../../math/index.js";
import type { PauliWords } from "../../operators/index.js";
import { type Numbers, storageOf } from "../network/engine.js";
import type { Evaluator } from "./evaluator.js";
import { GateList } from "./gate-list.js";
import { projection } from "./gates.js";
import { amplitudesOf, densityMatrixOf, expectationsOf, marginalOf, overlapOf } from "./readout.js";
import { sampleWires } from "./sampling.js";

/** A state that is only its list of gates. Each question about it is a network to contract. */
export class NetworkState extends SimulationState {
  override readonly takesExcitations = true;
  readonly #evaluator: Evaluator;
  #list: GateList;

  constructor(evaluator: Evaluator, list = new GateList()) {
    super();
    this.#evaluator = evaluator;
    this.#list = list;
  }

  get numQubits(): number {
    return this.#list.wires.length;
  }

  addQubits(count: number): void {
    this.#list.addQubits(count);
  }

  apply(operations: readonly StateOperation[]): void {
    for (const operation of operations) this.#list.apply(operation);
  }

  collapse(qubit: number, value: 0 | 1, probability: number): void {
    this.#list.add(projection(this.#list.wires[qubit], value, probability));
  }

  probabilities(qubits: readonly number[]): Float64Array {
    return runSteps(marginalOf(this.#evaluator, this.#list.gates, this.#wiresOf(qubits)));
  }

  override probabilitiesAsync(qubits: readonly number[], control: JobControl): Promise<Float64Array> {
    return runStepsWithin(marginalOf(this.#evaluator, this.#list.gates, this.#wiresOf(qubits)), control);
  }

  sample(qubits: readonly number[], shots: number, seed: number): Outcomes {
    return runSteps(sampleWires(this.#evaluator, this.#list.gates, this.#wiresOf(qubits), shots, seed));
  }

  override sampleAsync(qubits: readonly number[], shots: number, seed: number, control: JobControl): Promise<Outcomes> {
    return runStepsWithin(sampleWires(this.#evaluator, this.#list.gates, this.#wiresOf(qubits), shots, seed), control);
  }

  expectations(words: PauliWords): Float64Array {
    return runSteps(expectationsOf(this.#evaluator, this.#list, words));
  }

  override expectationsAsync(words: PauliWords, control: JobControl): Promise<Float64Array> {
    return runStepsWithin(expectationsOf(this.#evaluator, this.#list, words), control);
  }

  amplitude(bits: string): Complex {
    const [re, im] = this.amplitudeSlice(bits);
    return { re, im };
  }

  override amplitudeSlice(pattern: string): Numbers {
    const { gates, wires } = this.#list;
    const open = wires.filter((_, qubit) => pattern[qubit] === "*");
    const fixed = wires.flatMap((wire, qubit) =>
      pattern[qubit] === "*" ? [] : [[wire, Number(pattern[qubit])] as const],
    );
    return runSteps(amplitudesOf(this.#evaluator, gates, open, fixed));
  }

  /** Any range lies within two slices of its own size, in which the low qubits are open. */
  amplitudes(start: number, count: number): Numbers {
    const result = new (storageOf({ kind: "complex", precision: this.#evaluator.precision }))(2 * count);
    const numOpen = Math.ceil(Math.log2(Math.max(count, 1)));
    for (let done = 0; done < count; ) {
      const index = BigInt(start) + BigInt(done);
      const bitOf = (qubit: number): string => (qubit < numOpen ? "*" : String((index >> BigInt(qubit)) & 1n));
      const slice = this.amplitudeSlice(this.#list.wires.map((_, qubit) => bitOf(qubit)).join(""));
      const first = Number(BigInt.asUintN(numOpen, index));
      const part = slice.subarray(2 * first, 2 * (first + count - done));
      result.set(part, 2 * done);
      done += part.length / 2;
    }
    return result;
  }

  override densityMatrix(qubits: readonly number[]): Float64Array {
    return runSteps(densityMatrixOf(this.#evaluator, this.#list.gates, this.#wiresOf(qubits)));
  }

  override innerProduct(ket: SimulationState): Complex | undefined {
    return ket instanceof NetworkState ? runSteps(overlapOf(this.#evaluator, this.#list, ket.#list)) : undefined;
  }

  clone(): NetworkState {
    return new NetworkState(this.#evaluator, this.#list.clone());
  }

  dispose(): void {
    this.#list = new GateList();
  }

  #wiresOf(qubits: readonly number[]): number[] {
    return qubits.map((qubit) => this.#list.wires[qubit]);
  }
}
