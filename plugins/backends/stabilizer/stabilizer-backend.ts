import {
  Backend,
  type Circuit,
  type Outcomes,
  operationName,
  type SampleRequest,
  type Workload,
} from "../../../core/circuits/index.js";
import type { Runtime } from "../../../core/extension/index.js";
import { type JobControl, KetworkError, runSteps, runStepsWithin } from "../../../core/extension/index.js";
import { MAX_STABILIZER_QUBITS, type SamplingOptions, ShotStream } from "../../../core/qec/index.js";
import { lowerOperations, suitsFrames } from "./lower-circuit.js";
import { findNonClifford } from "./lower-gates.js";
import { TableauState } from "./tableau-state.js";
import { type RowReader, Tally } from "./tally.js";

/** Samples by Pauli frames where they can follow the circuit, and otherwise lets core branch on a tableau. */
export class StabilizerBackend extends Backend {
  readonly capabilities = { maxQubits: MAX_STABILIZER_QUBITS, feedback: true, noise: "sampled" } as const;
  readonly #device: SamplingOptions["device"];
  readonly #runtime: Runtime;

  constructor(device: SamplingOptions["device"], runtime: Runtime) {
    super();
    this.#device = device;
    this.#runtime = runtime;
  }

  override refusal(workload: Workload): string | undefined {
    const culprit = findNonClifford(workload.circuit.operations);
    if (culprit) {
      return `runs only Clifford gates and Pauli noise, and the program's ${operationName(culprit)} is not one`;
    }
    if (this.#device === "cuda" && (workload.needsState || !suitsFrames(workload.circuit))) {
      return "needs its tableau for this job, which has no CUDA kernel";
    }
    return super.refusal(workload);
  }

  override canSample(circuit: Circuit): boolean {
    return suitsFrames(circuit);
  }

  override createState(numQubits: number): TableauState {
    return new TableauState(numQubits, this.#runtime);
  }

  override sample(circuit: Circuit, request: SampleRequest): Outcomes {
    const { tally, read } = this.#prepare(circuit, request);
    return runSteps(tally.draw(request.shots)).toOutcomes(circuit.numBits, read);
  }

  override async sampleAsync(circuit: Circuit, request: SampleRequest, control: JobControl): Promise<Outcomes> {
    const { tally, read } = this.#prepare(circuit, request);
    return (await runStepsWithin(tally.draw(request.shots), control)).toOutcomes(circuit.numBits, read);
  }

  #prepare(circuit: Circuit, { shots, seed }: SampleRequest): { tally: Tally; read: RowReader } {
    if (findNonClifford(circuit.operations) || !suitsFrames(circuit)) {
      throw new KetworkError("UNSUPPORTED", "Pauli frames cannot follow this circuit. Run it with ketwork's sample().");
    }
    const { program, numMeasurements, sources } = lowerOperations(circuit.operations);
    const widths = { detections: 0, observables: 0, measurements: numMeasurements };
    const stream = ShotStream.ofProgram(program, widths, { shots, seed, device: this.#device, runtime: this.#runtime });
    const read: RowReader = (row, bits) => {
      for (let bit = 0; bit < sources.length; bit++) {
        const source = sources[bit];
        if (source !== undefined) bits[bit >> 3] |= ((row[source >> 3] >> (source & 7)) & 1) << (bit & 7);
      }
    };
    return { tally: new Tally(stream, "measurements"), read };
  }
}
