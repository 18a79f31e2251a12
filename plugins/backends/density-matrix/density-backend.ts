import {
  Backend,
  type BackendCapabilities,
  type Circuit,
  intoZBasis,
  type MeasureOperation,
  type MixedOperation,
  type Outcomes,
  readoutAsChannel,
  type SampleRequest,
  splitFinalMeasurements,
} from "../../../core/circuits/index.js";
import { type DeviceChoice, type JobControl, KetworkError, type Logger } from "../../../core/extension/index.js";
import { bytesPerComplex, type Precision } from "../../../core/math/index.js";
import type { Engine } from "../../../native/statevector/engine.js";
import { EngineState } from "../../../native/statevector/engine-state.js";
import { selectEngine } from "../../../native/statevector/select-engine.js";
import { DensityState } from "./density-state.js";
import { drawOutcomes } from "./readout.js";

interface Settings {
  readonly precision: Precision;
  readonly device: DeviceChoice;
}

/** What takes |0...0> to a state whose diagonal has the chances of the circuit's final measurements. */
function untilReadout({ operations }: Circuit): { steps: MixedOperation[]; finals: readonly MeasureOperation[] } {
  const { body, finals } = splitFinalMeasurements(operations, true);
  const steps = body.map((operation) => {
    if (!("qubit" in operation || "body" in operation)) return operation;
    const cause = "The density-matrix backend runs resets, conditions and gates after a measurement on a live state.";
    throw new KetworkError("UNSUPPORTED", `${cause} Call sample(circuit, { backend }), not the backend's own method.`);
  });
  return { steps: steps.concat(finals.flatMap(readoutAsChannel), finals.flatMap(intoZBasis)), finals };
}

function drawFinals(
  state: DensityState,
  finals: readonly MeasureOperation[],
  numBits: number,
  { shots, seed }: SampleRequest,
): Outcomes {
  const chances = state.probabilities(finals.map(({ qubit }) => qubit));
  return drawOutcomes(chances, { numBits, bits: finals.map(({ bit }) => bit), shots, seed });
}

export class DensityBackend extends Backend {
  readonly capabilities: BackendCapabilities;
  readonly #isSingle: boolean;
  readonly #engineFor: (numQubits: number) => Engine;

  constructor({ precision, device }: Settings, logger: Logger) {
    super();
    this.#isSingle = precision === "single";
    const bytesFor = (numQubits: number): number => bytesPerComplex(precision) * 4 ** numQubits;
    this.#engineFor = (numQubits) => selectEngine({ device, bytes: bytesFor(numQubits), logger }).engine;
    const maxQubits = Math.floor(Math.log2(this.#engineFor(0).memory() / bytesFor(0)) / 2);
    // Feedback runs on the live state, where core branches on outcomes.
    this.capabilities = { maxQubits, feedback: false, noise: "exact", bytesFor };
  }

  override sample(circuit: Circuit, request: SampleRequest): Outcomes {
    const { steps, finals } = untilReadout(circuit);
    const state = this.createState(circuit.numQubits, request.qpuId, true);
    try {
      state.apply(steps);
      return drawFinals(state, finals, circuit.numBits, request);
    } finally {
      state.dispose();
    }
  }

  override async sampleAsync(circuit: Circuit, request: SampleRequest, control: JobControl): Promise<Outcomes> {
    const { steps, finals } = untilReadout(circuit);
    const state = this.createState(circuit.numQubits, request.qpuId, true);
    try {
      await state.applyAsync(steps, control);
      return drawFinals(state, finals, circuit.numBits, request);
    } finally {
      state.dispose();
    }
  }

  override createState(numQubits: number, _qpuId?: number, isScratch = false): DensityState {
    const engine = this.#engineFor(numQubits);
    const width = 2 * numQubits;
    const handle = engine.createState(width, this.#isSingle, 0, isScratch);
    return new DensityState(new EngineState(engine, handle, width));
  }
}
