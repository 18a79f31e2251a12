import type { DeviceChoice, Logger } from "../../../core/extension/index.js";
import { choosePriors, type DecodingProblem, type PriorOptions } from "../../../core/qec/index.js";
import { gpuDecoders } from "../../../native/decoders/gpu.js";
import { type BpSettings, cpuDecoders, type NativeProblem } from "../../../native/decoders/loader.js";
import { type Engine, NativeDecoder } from "../../../native/decoders/native-decoder.js";

/** A GPU gives each shot one block of threads, and needs this many blocks to be busy. */
const FEWEST_SHOTS_FOR_GPU = 256;

export class BpDecoder extends NativeDecoder {
  protected readonly hasPosteriors = true;
  readonly #problem: NativeProblem;
  readonly #settings: BpSettings;
  readonly #device: DeviceChoice;
  readonly #logger: Logger;

  constructor(
    problem: DecodingProblem,
    options: PriorOptions & { device: DeviceChoice },
    settings: BpSettings,
    logger: Logger,
  ) {
    super(problem);
    this.#problem = { checks: this.checks, observables: this.observables, priors: choosePriors(this, options) };
    this.#settings = settings;
    this.#device = options.device;
    this.#logger = logger;
    // Whatever is wrong with the settings or the device shows now, and not at the first shot.
    this.engineFor(1);
  }

  protected engineFor(shots: number): Engine {
    // Beside a GPU, OSD has one core; on the CPU it has all of them.
    const isLarge = shots >= FEWEST_SHOTS_FOR_GPU && this.#settings.osdMethod === 0;
    const cuda = gpuDecoders.select({ device: this.#device, isLarge, logger: this.#logger });
    const device = cuda ? "cuda" : "cpu";
    const known = this.engines.find((engine) => engine.device === device);
    if (known) return known;

    const functions = cuda ?? cpuDecoders();
    const engine = { device, functions, handle: functions.createBp(this.#problem, this.#settings) } as const;
    this.engines.push(engine);
    return engine;
  }
}
