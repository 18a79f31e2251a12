import {
  Backend,
  type BackendCapabilities,
  type BackendOptions,
  type Circuit,
  type Outcomes,
  refusalCode,
  type SampleRequest,
  type Workload,
} from "../../../core/circuits/index.js";
import {
  type ErrorCode,
  type JobControl,
  KetworkError,
  type PointView,
  type Resolved,
} from "../../../core/extension/index.js";

type Backends = PointView<Backend, [], BackendOptions>;

/** The backends to try for one job before the candidates. */
export type Favourites = (workload: Workload) => readonly string[];

/** Hands each job to the first of its candidates that is available and does not refuse it. */
export class AutoBackend extends Backend {
  readonly #backends: Backends;
  readonly #candidates: readonly string[];
  readonly #options: object;
  readonly #favourites: Favourites;

  /** `options` go to the candidates. */
  constructor(backends: Backends, candidates: readonly string[], options: object, favourites: Favourites = () => []) {
    super();
    this.#backends = backends;
    this.#candidates = candidates;
    this.#options = options;
    this.#favourites = favourites;
  }

  /** The most that any candidate can do. */
  get capabilities(): BackendCapabilities {
    let [maxQubits, feedback] = [0, false];
    let noise: BackendCapabilities["noise"];
    for (const name of this.#candidates.filter((candidate) => this.#backends.isAvailable(candidate))) {
      const { instance, release } = this.#open(name);
      maxQubits = Math.max(maxQubits, instance.capabilities.maxQubits);
      feedback ||= instance.capabilities.feedback;
      if (noise !== "exact") noise = instance.capabilities.noise ?? noise;
      release();
    }
    return { maxQubits, feedback, noise };
  }

  override delegate(workload: Workload): Resolved<Backend> {
    const reasons: string[] = [];
    let code: ErrorCode = "UNAVAILABLE";
    for (const name of [...this.#favourites(workload), ...this.#candidates]) {
      if (!this.#backends.isAvailable(name)) {
        reasons.push(`"${name}" is not available: ${this.#backends.describe(name).reason}`);
        continue;
      }
      const candidate = this.#open(name);
      const refusal = candidate.instance.refusal(workload);
      if (refusal === undefined) return candidate;
      if (code !== "OUT_OF_MEMORY") code = refusalCode(candidate.instance.capabilities, workload.circuit.numQubits);
      candidate.release();
      reasons.push(`"${name}" ${refusal}.`);
    }
    throw new KetworkError(code, `No backend can run this program. ${reasons.join(" ")}`);
  }

  override sample(circuit: Circuit, request: SampleRequest): Outcomes {
    const { name, instance, release } = this.delegate({
      circuit,
      isPartial: false,
      needsState: false,
      shots: request.shots,
    });
    try {
      if (instance.sample) return instance.sample(circuit, request);
      throw new KetworkError("UNSUPPORTED", `"auto" chose "${name}", which is asynchronous. Call sampleAsync.`);
    } finally {
      release();
    }
  }

  override async sampleAsync(circuit: Circuit, request: SampleRequest, control: JobControl): Promise<Outcomes> {
    const { instance, release } = this.delegate({ circuit, isPartial: false, needsState: false, shots: request.shots });
    try {
      return await instance.sampleAsync(circuit, request, control);
    } finally {
      release();
    }
  }

  #open(name: string): Resolved<Backend> {
    return this.#backends.resolve({ ...this.#options, name });
  }
}
