import { type Outcomes, SimulationState, type StateOperation } from "../../../core/circuits/index.js";
import type { JobControl } from "../../../core/extension/index.js";
import type { Complex } from "../../../core/math/index.js";
import type { PauliWords } from "../../../core/operators/index.js";
import type { ChainGate, Products, Truncation } from "../../../core/tensornet/index.js";
import type { NativeChain } from "../../../native/mps/native-chain.js";
import { diagonalOn, PAULI_MATRICES, toChainGates } from "./chain-gates.js";

function productsOf({ offsets, qubits, letters }: PauliWords): Products {
  return { matrices: PAULI_MATRICES, offsets, modes: qubits, choices: Uint32Array.from(letters) };
}

function realParts(numbers: Float64Array): Float64Array {
  return numbers.filter((_, part) => part % 2 === 0);
}

const projector = (qubit: number, value: 0 | 1): ChainGate => diagonalOn(qubit, value, [1, 0], 0);

/** Qubit `n` is always site `n`. It is normalized after every change, since a gate may be a Kraus operator. */
export class MpsState extends SimulationState {
  override readonly takesExcitations = true;
  numQubits: number;
  readonly #chain: NativeChain;
  readonly #truncation: Truncation;

  constructor(chain: NativeChain, numQubits: number, truncation: Truncation) {
    super();
    this.numQubits = numQubits;
    this.#chain = chain;
    this.#truncation = truncation;
  }

  override get discardedWeight(): number {
    return this.#chain.discardedWeight;
  }

  addQubits(count: number): void {
    this.#chain.addQubits(count);
    this.numQubits += count;
  }

  apply(operations: readonly StateOperation[]): void {
    this.#applyGates(operations.flatMap(toChainGates));
  }

  override applyAsync(operations: readonly StateOperation[], control: JobControl): Promise<void> {
    return this.#applyGatesAsync(operations.flatMap(toChainGates), control);
  }

  collapse(qubit: number, value: 0 | 1): void {
    this.#applyGates([projector(qubit, value)]);
  }

  override collapseAsync(qubit: number, value: 0 | 1, _probability: number, control: JobControl): Promise<void> {
    return this.#applyGatesAsync([projector(qubit, value)], control);
  }

  probabilities(qubits: readonly number[]): Float64Array {
    return this.#chain.probabilities(qubits).run();
  }

  override probabilitiesAsync(qubits: readonly number[], control: JobControl): Promise<Float64Array> {
    return this.#chain.probabilities(qubits).runAsync(control);
  }

  sample(qubits: readonly number[], shots: number, seed: number): Outcomes {
    return { numBits: qubits.length, ...this.#chain.sample(qubits, 1, shots, seed).run() };
  }

  override async sampleAsync(
    qubits: readonly number[],
    shots: number,
    seed: number,
    control: JobControl,
  ): Promise<Outcomes> {
    return { numBits: qubits.length, ...(await this.#chain.sample(qubits, 1, shots, seed).runAsync(control)) };
  }

  expectations(words: PauliWords): Float64Array {
    return realParts(this.#chain.expectations(productsOf(words)).run());
  }

  override async expectationsAsync(words: PauliWords, control: JobControl): Promise<Float64Array> {
    return realParts(await this.#chain.expectations(productsOf(words)).runAsync(control));
  }

  amplitude(bits: string): Complex {
    return this.#chain.amplitude(Array.from(bits, Number));
  }

  amplitudes(start: number, count: number): Float64Array {
    return this.#chain.amplitudes(start, count);
  }

  override densityMatrix(qubits: readonly number[]): Float64Array {
    return this.#chain.densityMatrix(qubits);
  }

  override innerProduct(ket: SimulationState): Complex | undefined {
    return ket instanceof MpsState ? this.#chain.innerProduct(ket.#chain) : undefined;
  }

  clone(): MpsState {
    return new MpsState(this.#chain.clone(), this.numQubits, this.#truncation);
  }

  dispose(): void {
    this.#chain.dispose();
  }

  #applyGates(gates: readonly ChainGate[]): void {
    this.#chain.applyGates(gates, this.#truncation).run();
    this.#chain.normalize();
  }

  async #applyGatesAsync(gates: readonly ChainGate[], control: JobControl): Promise<void> {
    await this.#chain.applyGates(gates, this.#truncation).runAsync(control);
    this.#chain.normalize();
  }
}
