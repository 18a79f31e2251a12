import type { Device, JobControl, Logger } from "../../core/extension/index.js";
import type { ContractionEngine, Executor, ExecutorRequest, Numbers, SliceRange } from "../../core/tensornet/index.js";
import { nativeDomain } from "../addon.js";
import { CudaDomain, numAvailableGpus } from "../cuda.js";
import { awaitNativeJob, type WithAsync } from "../job.js";

type Handle = { readonly brand: "executor" };

interface Settings {
  readonly isComplex: boolean;
  readonly isSingle: boolean;
  readonly size: number;
  readonly deviceId: number;
}

export interface ContractionFunctions
  extends WithAsync<{ run(handle: Handle, slices: readonly SliceRange[], refreshes: boolean): void }> {
  create(settings: Settings, code: Float64Array): Handle;
  write(handle: Handle, start: number, data: Numbers): void;
  read(handle: Handle, start: number, target: Numbers): void;
  dispose(handle: Handle): void;
}

/** With smaller steps a GPU would spend its time on starting kernels. */
const MIN_GPU_WORK_OF_STEP = 2 ** 20;

const cpuFunctions = () => nativeDomain<ContractionFunctions>("contraction");

/** A 9 x 9 matrix at 0 is transposed to 81, the two are multiplied into 162, and that is summed with the first. */
function sampleResults(functions: ContractionFunctions): Float64Array {
  const transpose = [1, 0, 2, 9, 9, 0, 1, 9, 1, 0, 9, 0, 0, 0, 0, 81, 0];
  const multiply = [0, 0, 3, 9, 9, 0, 9, 9, 1, 9, 0, 9, 0, 1, 1, 0, 0, 81, 0, 162, 0];
  const dot = [0, 1, 1, 81, 1, 1, 0, 0, 0, 162, 0, 243, 0];
  const code = Float64Array.of(243, 1, 0, 0, 0, 3, ...transpose, ...multiply, ...dot);
  const handle = functions.create({ isComplex: true, isSingle: false, size: 244, deviceId: 0 }, code);
  try {
    const values = new Float64Array(2 * 244).map((_, n) => Math.sin(n * n));
    functions.write(handle, 0, values);
    functions.run(handle, [{ first: 0, step: 1, count: 1 }], false);
    functions.read(handle, 0, values);
    return values;
  } finally {
    functions.dispose(handle);
  }
}

const gpu = new CudaDomain<ContractionFunctions>("contraction", (cuda) => {
  const [expected, actual] = [cpuFunctions(), cuda].map(sampleResults);
  const wrong = actual.findIndex((value, n) => !(Math.abs(value - expected[n]) < 1e-9));
  return wrong < 0 || `it gave ${actual[wrong]} for ${expected[wrong]}.`;
});

class NativeExecutor implements Executor {
  readonly device: Device;
  readonly #functions: ContractionFunctions;
  readonly #handle: Handle;

  constructor(cuda: ContractionFunctions | undefined, { type, size, code, localRank }: ExecutorRequest) {
    this.device = cuda ? "cuda" : "cpu";
    this.#functions = cuda ?? cpuFunctions();
    const deviceId = cuda ? localRank % numAvailableGpus() : 0;
    const settings = { isComplex: type.kind === "complex", isSingle: type.precision === "single", size, deviceId };
    this.#handle = this.#functions.create(settings, code);
  }

  write(start: number, data: Numbers): void {
    this.#functions.write(this.#handle, start, data);
  }

  read(start: number, target: Numbers): void {
    this.#functions.read(this.#handle, start, target);
  }

  run(slices: readonly SliceRange[], refreshes: boolean): void {
    this.#functions.run(this.#handle, slices, refreshes);
  }

  runAsync(slices: readonly SliceRange[], refreshes: boolean, control: JobControl): Promise<void> {
    return awaitNativeJob(() => this.#functions.runAsync(this.#handle, slices, refreshes), control);
  }

  [Symbol.dispose](): void {
    this.#functions.dispose(this.#handle);
  }
}

export class NativeContractionEngine implements ContractionEngine {
  readonly #logger: Logger;

  constructor(logger: Logger) {
    this.#logger = logger;
  }

  createExecutor(request: ExecutorRequest): Executor {
    const isLarge = request.workOfStep >= MIN_GPU_WORK_OF_STEP;
    return new NativeExecutor(gpu.select({ device: request.device, isLarge, logger: this.#logger }), request);
  }
}
