import type { SimulationState } from "../../../core/circuits/index.js";
import type { Complex } from "../../../core/math/index.js";
import type { Amplitudes } from "../../../core/statevector/index.js";
import type { StateHandle } from "../engine.js";
import { EngineState } from "../engine-state.js";
import type { Placement } from "./placement.js";

/** A live state in slices. Every rank makes the same calls on it. */
export class SlicedState extends EngineState {
  readonly #placement: Placement;

  constructor(placement: Placement, handle: StateHandle, numQubits: number) {
    super(placement.engine, handle, numQubits);
    this.#placement = placement;
  }

  override rankSlice(): Amplitudes {
    return this.engine.sliced.readSlice(this.handle);
  }

  setRankSlice(amplitudes: Amplitudes): void {
    this.engine.sliced.writeSlice(this.handle, amplitudes);
  }

  override densityMatrix(qubits: readonly number[]): Float64Array {
    return this.engine.sliced.densityMatrix(this.handle, qubits);
  }

  override innerProduct(ket: SimulationState): Complex | undefined {
    if (!(ket instanceof SlicedState) || ket.engine !== this.engine) return undefined;
    const parts = this.engine.sliced.innerProduct(this.handle, ket.handle);
    return parts && { re: parts[0], im: parts[1] };
  }

  protected override adopt(handle: StateHandle): SlicedState {
    return new SlicedState(this.#placement, handle, this.numQubits);
  }

  /** However little the work, another rank may be late. */
  protected override isBrief(sweeps: number): boolean {
    return this.#placement.settings.size === 1 && super.isBrief(sweeps);
  }
}
