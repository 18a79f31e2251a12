import { type JobControl, KetworkError, parseQasm, sampleAsync } from "ketwork";
import { z } from "ketwork/plugin";
import { runMemoryExperiment } from "ketwork/qec";

/** What a client may ask for. Only these fields reach Ketwork, since others name files or take any amount of memory. */
export const jobRequest = z.discriminatedUnion("kind", [
  z.strictObject({
    kind: z.literal("sample"),
    qasm: z.string(),
    shots: z.int().max(1e7).optional(),
    seed: z.int().optional(),
  }),
  z.strictObject({
    kind: z.literal("memory"),
    distance: z.int().max(25),
    noise: z.number(),
    shots: z.int().optional(),
    seed: z.int().optional(),
  }),
]);

type JobRequest = z.output<typeof jobRequest>;

const MOST_QUBITS = 26;

async function perform(request: JobRequest, control: JobControl): Promise<unknown> {
  const { shots, seed } = request;
  if (request.kind === "memory") {
    const experiment = { code: "surface", decoder: "matching", distance: request.distance, noise: request.noise };
    const [point] = await runMemoryExperiment({ ...experiment, maxShots: shots, maxErrors: shots, seed, ...control });
    return point;
  }
  const circuit = parseQasm(request.qasm);
  if (circuit.numQubits <= MOST_QUBITS) return sampleAsync(circuit, { shots, seed, ...control });
  throw new KetworkError("LIMIT_EXCEEDED", `This service takes ${MOST_QUBITS} qubits, not ${circuit.numQubits}.`);
}

/** One job, which starts at once. Its public fields are what a client sees. */
export class Job {
  state: "running" | "done" | "failed" | "cancelled" = "running";
  progress = 0;
  result?: unknown;
  error?: { readonly code?: string; readonly message: string };
  readonly #controller = new AbortController();
  readonly #ended: Promise<void>;

  constructor(request: JobRequest) {
    this.#ended = this.#run(request);
  }

  /** Resolves once the work has stopped. */
  cancel(): Promise<void> {
    this.#controller.abort();
    return this.#ended;
  }

  async #run(request: JobRequest): Promise<void> {
    const onProgress = (fraction: number): void => {
      this.progress = fraction;
    };
    try {
      this.result = await perform(request, { signal: this.#controller.signal, onProgress });
      this.state = "done";
    } catch (error) {
      const { code, message } = error instanceof KetworkError ? error : { code: undefined, message: String(error) };
      this.state = code === "ABORTED" ? "cancelled" : "failed";
      this.error = { code, message };
    }
  }
}
