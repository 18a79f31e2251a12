import type { Device } from "../../core/extension/index.js";
import { CudaDomain, type DeviceRequest, freeGpuMemory } from "../cuda.js";
import { cpuEngine, type Engine } from "./engine.js";
import { compareEngines } from "./self-check.js";

export interface SelectedEngine {
  readonly engine: Engine;
  readonly device: Device;
}

export interface EngineRequest extends Omit<DeviceRequest, "isLarge"> {
  /** The size of one state. */
  readonly bytes: number;
  /** How many such states there will be; by default 1. */
  readonly count?: number;
}

/** A smaller state fits a CPU's cache, and its gates take less time than setting up a GPU for them. */
export const SMALLEST_GPU_STATE = 2 ** 25;
/** Room for tables and partial sums beside the states. */
const SCRATCH_BYTES = 2 ** 27;

const gpu = new CudaDomain<Engine>("statevector", (engine) => compareEngines(engine, cpuEngine()));

/** Throws `UNAVAILABLE` unless there is a GPU and it passes the self-check. */
export function cudaEngine(): Engine {
  return gpu.require();
}

/** Whether the states are large enough for the GPU and fit it, and it passes the self-check. */
export function gainsFromGpu({ bytes, count = 1, logger }: Omit<EngineRequest, "device">): boolean {
  const engine = gpu.select({ device: "auto", isLarge: bytes >= SMALLEST_GPU_STATE, logger });
  return engine !== undefined && count * bytes + SCRATCH_BYTES <= freeGpuMemory();
}

/** The engine for a `device` option. */
export function selectEngine({ device, ...request }: EngineRequest): SelectedEngine {
  const isOnGpu = device === "cuda" || (device === "auto" && gainsFromGpu(request));
  return isOnGpu ? { engine: cudaEngine(), device: "cuda" } : { engine: cpuEngine(), device: "cpu" };
}

/** The same for a state in slices, which need not fit one GPU. */
export function selectEngineForSlices(request: DeviceRequest): SelectedEngine {
  const engine = gpu.select(request);
  return engine ? { engine, device: "cuda" } : { engine: cpuEngine(), device: "cpu" };
}
