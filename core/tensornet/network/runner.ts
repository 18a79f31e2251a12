import { type Device, KetworkError, perform, type Runtime, type Steps } from "../../extension/index.js";
import type { Program } from "./compile.js";
import {
  contractionEngines,
  type ElementType,
  type Executor,
  type ExecutorRequest,
  type Numbers,
  partsOf,
  type SliceRange,
  storageOf,
} from "./engine.js";

export interface RunnerSettings {
  readonly type: ElementType;
  readonly device: ExecutorRequest["device"];
  readonly localRank?: number;
  readonly runtime?: Runtime;
}

/** What starting a step costs, in multiplications. */
const WORK_OF_START = 500;
/** Less work than this takes no longer than handing it to a thread would. */
const LEAST_WORK_OF_JOB = 2e5;

function bytesIn(data: Numbers): Uint8Array {
  return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
}

/** Runs one program, any number of times. It takes its memory when it is made. */
export class Runner implements Disposable {
  readonly #program: Program;
  readonly #type: ElementType;
  readonly #executor: Executor;
  /** A copy of each constant operand, to tell whether the kept intermediates still hold. */
  readonly #constants: Map<number, Numbers | undefined>;
  #isStale = true;

  constructor(program: Program, { type, device, localRank = 0, runtime }: RunnerSettings) {
    this.#program = program;
    this.#type = type;
    this.#constants = new Map(program.constants.map((operand) => [operand, undefined]));
    const { size, code, work, numSteps } = program;
    const engine = contractionEngines.in(runtime).get("native");
    this.#executor = engine.createExecutor({ type, size, code, workOfStep: work / numSteps, device, localRank });
    this.#executor.write(program.one.start, storageOf(type).from([1, 0].slice(0, partsOf(type))));
  }

  get device(): Device {
    return this.#executor.device;
  }

  /** The program's results, summed over `slices`. The inputs are of its type and sizes. */
  *run(
    inputs: readonly Numbers[],
    slices: readonly SliceRange[],
    progress?: readonly [number, number],
  ): Steps<Numbers[]> {
    for (const [index, data] of inputs.entries()) this.#write(index, data);
    const executor = this.#executor;
    const refreshes = this.#isStale;
    const { work, numSteps, results } = this.#program;
    const numSlices = slices.reduce((sum, range) => sum + range.count, 0);
    const isQuick = (work + WORK_OF_START * numSteps) * Math.max(numSlices, 1) < LEAST_WORK_OF_JOB;
    const outputs = results.map(({ size }) => this.#allocate(size));
    const run = (): void => executor.run(slices, refreshes);
    yield* perform({
      run,
      runAsync: async (control) => (isQuick ? run() : executor.runAsync(slices, refreshes, control)),
      progress,
    });
    this.#isStale = false;
    for (const [index, data] of outputs.entries()) executor.read(results[index].start, data);
    return outputs;
  }

  [Symbol.dispose](): void {
    this.#executor[Symbol.dispose]();
    this.#constants.clear();
  }

  #write(index: number, data: Numbers): void {
    const isConstant = this.#constants.has(index);
    const known = this.#constants.get(index);
    if (known && Buffer.compare(bytesIn(known), bytesIn(data)) === 0) return;
    this.#executor.write(this.#program.inputs[index].start, data);
    if (!isConstant) return;
    this.#isStale = true;
    this.#constants.set(index, data.slice());
  }

  #allocate(size: number): Numbers {
    try {
      return new (storageOf(this.#type))(size * partsOf(this.#type));
    } catch (cause) {
      const message = `A result of ${size} elements cannot be allocated. Leave fewer modes in the output.`;
      throw new KetworkError("OUT_OF_MEMORY", message, { cause });
    }
  }
}
