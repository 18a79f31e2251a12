import { type DeviceChoice, type JobControl, KetworkError, type Logger } from "../../../core/extension/index.js";
import type {
  AnalysisSettings,
  DemInstructions,
  IndependentErrors,
  ShotSource,
  StabilizerEngine,
  StabilizerProgram,
} from "../../../core/qec/index.js";
import { nativeInfo } from "../../../native/addon.js";
import { awaitNativeJob } from "../../../native/job.js";
import { NativeShotSource, nativeStabilizer } from "../../../native/stabilizer/index.js";
import { gpuSampling } from "./gpu-sampling.js";

/** A GPU thread carries only 32 shots, so it takes many batches to fill a GPU. */
const GPU_BATCHES = 1024;
/** Targets times shots: about a second's work for one core. */
const LARGE_JOB = 2 ** 35;

export class NativeEngine implements StabilizerEngine {
  readonly #cpu = nativeStabilizer();
  readonly #device: DeviceChoice;
  readonly #logger: Logger;

  constructor(device: DeviceChoice, logger: Logger) {
    this.#device = device;
    this.#logger = logger;
  }

  sampleCircuit(program: StabilizerProgram, keepsMeasurements: boolean, expectedShots: number): ShotSource {
    const isLarge = program.targets.length * expectedShots >= LARGE_JOB;
    const gpu = gpuSampling.select({ device: this.#device, isLarge, logger: this.#logger });
    if (gpu) return new NativeShotSource(gpu, gpu.createCircuitSampler(program, keepsMeasurements), GPU_BATCHES);
    const sampler = this.#cpu.createCircuitSampler(program, keepsMeasurements);
    return new NativeShotSource(this.#cpu, sampler, nativeInfo().threads);
  }

  sampleErrors({ priors, checks, observables }: IndependentErrors): ShotSource {
    if (this.#device === "cuda") {
      throw new KetworkError("UNSUPPORTED", "Only a circuit can be sampled on a GPU; sample a model on the CPU.");
    }
    const sampler = this.#cpu.createModelSampler(
      priors,
      checks.rows,
      checks.columnOffsets,
      checks.rowIndices,
      observables.rows,
      observables.columnOffsets,
      observables.rowIndices,
    );
    return new NativeShotSource(this.#cpu, sampler, nativeInfo().threads);
  }

  analyze(program: StabilizerProgram, { decompose, approximateDisjoint }: AnalysisSettings): DemInstructions {
    return this.#cpu.analyze(program, decompose, approximateDisjoint);
  }

  analyzeAsync(program: StabilizerProgram, settings: AnalysisSettings, control: JobControl): Promise<DemInstructions> {
    return awaitNativeJob(
      () => this.#cpu.analyzeAsync(program, settings.decompose, settings.approximateDisjoint),
      control,
    );
  }
}
