import type { DynamicsEngine, Workspace, WorkspaceRequest } from "../../core/dynamics/index.js";
import type { JobControl, Logger } from "../../core/extension/index.js";
import { SparseMatrix } from "../../core/math/index.js";
import { nativeDomain } from "../addon.js";
import { CudaDomain } from "../cuda.js";
import { awaitNativeJob } from "../job.js";
import type { DynamicsFunctions } from "./functions.js";
import { NativeWorkspace } from "./workspace.js";

/** A smaller state fits in the processor's cache, and a GPU would spend its time on starting kernels. */
const MIN_GPU_ELEMENTS = 2 ** 20;

const cpuFunctions = () => nativeDomain<DynamicsFunctions>("dynamics");

/** Uses every kind of command once. */
function sampleResults(functions: DynamicsFunctions): number[] {
  const size = 20;
  using workspace = new NativeWorkspace(functions, "cpu", {
    rows: size,
    columns: size,
    isHermitian: false,
    precision: "double",
  });
  const [before, after] = [workspace.allocate(), workspace.allocate()];
  workspace.write(
    before,
    new Float64Array(2 * size * size).map((_, n) => Math.sin(n)),
  );
  const left = SparseMatrix.band(size, 1, Math.cos);
  const action = workspace.compile([{ slot: 0, left, right: SparseMatrix.band(size, -3, Math.sqrt) }], 1);
  workspace.apply(after, before, action, Float64Array.of(0.3, 0.7), false);
  workspace.combine(after, [2, -1], [after, before]);
  workspace.measureDot(before, after);
  workspace.measureTrace(after, action, Float64Array.of(1, 0));
  workspace.measureError([1, 1], [before, after], { before, after, rtol: 1, atol: 1 });
  return [...workspace.run()];
}

const gpu = new CudaDomain<DynamicsFunctions>("dynamics", (cuda) => {
  const [expected, actual] = [cpuFunctions(), cuda].map(sampleResults);
  return actual.every((value, n) => Math.abs(value - expected[n]) < 1e-9) || `it gave ${actual} for ${expected}.`;
});

/** The queues of workspaces on one device, and how to hand their results back. */
function takeQueues(workspaces: readonly NativeWorkspace[]) {
  const queues = workspaces.map((workspace) => workspace.takeQueue());
  const deliver = (results: Float64Array): void => {
    let next = 0;
    for (const [member, { numResults }] of queues.entries()) {
      for (let n = 0; n < numResults; n++) workspaces[member].results[n] = results[next++];
    }
  };
  const handles = workspaces.map((workspace) => workspace.handle);
  return { functions: workspaces[0].functions, handles, commands: queues.map((queue) => queue.commands), deliver };
}

function byDevice(workspaces: readonly Workspace[]): NativeWorkspace[][] {
  const on = (device: string) => workspaces.filter((workspace) => workspace.device === device) as NativeWorkspace[];
  return [on("cpu"), on("cuda")].filter((group) => group.length > 0);
}

export class NativeDynamicsEngine implements DynamicsEngine {
  readonly #logger: Logger;

  constructor(logger: Logger) {
    this.#logger = logger;
  }

  createWorkspace(request: WorkspaceRequest): Workspace {
    const isLarge = request.rows * request.columns >= MIN_GPU_ELEMENTS;
    const cuda = gpu.select({ device: request.device, isLarge, logger: this.#logger });
    return new NativeWorkspace(cuda ?? cpuFunctions(), cuda ? "cuda" : "cpu", request);
  }

  run(workspaces: readonly Workspace[]): void {
    if (workspaces.length === 1) {
      workspaces[0].run();
      return;
    }
    for (const { functions, handles, commands, deliver } of byDevice(workspaces).map(takeQueues)) {
      deliver(functions.runBatch(handles, commands));
    }
  }

  async runAsync(workspaces: readonly Workspace[], control: JobControl): Promise<void> {
    for (const { functions, handles, commands, deliver } of byDevice(workspaces).map(takeQueues)) {
      deliver(await awaitNativeJob(() => functions.runBatchAsync(handles, commands), control));
    }
  }
}
