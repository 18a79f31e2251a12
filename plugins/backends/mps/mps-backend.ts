import { Backend, type BackendCapabilities } from "../../../core/circuits/index.js";
import { MAX_MODES, type Truncation } from "../../../core/tensornet/index.js";
import { NativeChain } from "../../../native/mps/native-chain.js";
import { MpsState } from "./mps-state.js";

/** Core runs every job on its live state, shots with feedback or noise branch by branch. */
export class MpsBackend extends Backend {
  readonly capabilities: BackendCapabilities = {
    maxQubits: MAX_MODES,
    feedback: false,
    noise: "sampled",
    truncates: true,
  };
  readonly #truncation: Truncation;

  constructor(truncation: Truncation) {
    super();
    this.#truncation = truncation;
  }

  override canSample(): boolean {
    return false;
  }

  override createState(numQubits: number): MpsState {
    const chain = NativeChain.basisState(new Uint8Array(numQubits).fill(2), new Uint8Array(numQubits));
    return new MpsState(chain, numQubits, this.#truncation);
  }
}
