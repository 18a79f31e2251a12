import { Backend } from "../../../core/circuits/index.js";
import { Evaluator, type EvaluatorSettings, NetworkState } from "../../../core/tensornet/index.js";

/** Every qubit is a tensor or more in the ket and again in the bra, and a search takes 100,000 tensors. */
const MAX_QUBITS = 16_384;

/** Its state costs nothing until it is read, so core runs every job on one. */
export class TensorNetworkBackend extends Backend {
  readonly capabilities = { maxQubits: MAX_QUBITS, feedback: false } as const;
  readonly #evaluator: Evaluator;

  constructor(settings: EvaluatorSettings) {
    super();
    this.#evaluator = new Evaluator(settings);
  }

  override canSample(): boolean {
    return false;
  }

  override createState(numQubits: number): NetworkState {
    const state = new NetworkState(this.#evaluator);
    state.addQubits(numQubits);
    return state;
  }
}
