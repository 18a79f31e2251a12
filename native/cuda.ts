import { type DeviceChoice, KetworkError, type Logger, messageOf } from "../core/extension/index.js";
import { type LoadedAddon, loadAddon } from "./addon.js";

export interface GpuInfo {
  readonly name: string;
  /** Such as "9.0". */
  readonly computeCapability: string;
  readonly multiprocessors: number;
  /** Bytes. */
  readonly totalMemory: number;
}

export interface CudaInfo {
  /** Whether a kernel has just run correctly on every GPU. */
  readonly available: boolean;
  /** Why not. */
  readonly reason?: string;
  /** The addon's file, if it loads. */
  readonly path?: string;
  readonly gpus: readonly GpuInfo[];
}

interface Devices {
  /** Throws where there is no driver or no GPU. */
  count(): number;
  describe(device: number): GpuInfo;
  freeMemory(device: number): number;
  probe(device: number): void;
}

let cudaAddon: LoadedAddon | undefined;

function addonGroup<Functions>(name: string): Functions {
  cudaAddon ??= loadAddon("ketwork_cuda", "KETWORK_CUDA_ADDON", "the CUDA toolkit, CMake and a C++20 compiler");
  return Reflect.get(cudaAddon.exports, name);
}

const devices = () => addonGroup<Devices>("devices");

/** `true`, or the reason why there is no GPU to use: a plugin's `available`. */
export function cudaAvailability(): true | string {
  try {
    devices().count();
    return true;
  } catch (error) {
    return messageOf(error);
  }
}

/** The number of GPUs that CUDA shows this process: 0 without a driver or without the CUDA addon. */
export function numAvailableGpus(): number {
  return cudaAvailability() === true ? devices().count() : 0;
}

/** Bytes, on the first GPU. */
export function freeGpuMemory(): number {
  return devices().freeMemory(0);
}

export function cudaInfo(): CudaInfo {
  const gpus: GpuInfo[] = [];
  try {
    for (let device = 0; device < devices().count(); device++) gpus.push(devices().describe(device));
    for (const device of gpus.keys()) devices().probe(device);
    return { available: true, path: cudaAddon?.path, gpus };
  } catch (error) {
    return { available: false, reason: messageOf(error), path: cudaAddon?.path, gpus };
  }
}

export interface DeviceRequest {
  readonly device: DeviceChoice;
  /** Whether the job is big enough to gain from a GPU. Only "auto" asks. */
  readonly isLarge: boolean;
  readonly logger: Logger;
}

/** Runs a job of a few milliseconds on the GPU and on the CPU. Returns `true`, or how the answers differ. */
export type SelfCheck<Functions> = (cuda: Functions) => true | string;

/** One domain's functions in the CUDA addon. Making one loads nothing. */
export class CudaDomain<Functions> {
  readonly #name: string;
  readonly #selfCheck: SelfCheck<Functions>;
  readonly #warned = new WeakSet<Logger>();
  #verdict?: true | string;

  /** `name` is the domain's group in cuda_addon.cpp. */
  constructor(name: string, selfCheck: SelfCheck<Functions>) {
    this.#name = name;
    this.#selfCheck = selfCheck;
  }

  /** The CUDA functions if the job is to run on the GPU, and `undefined` if on the CPU. */
  select({ device, isLarge, logger }: DeviceRequest): Functions | undefined {
    if (device === "cuda") return this.require();
    if (device === "cpu" || !isLarge || cudaAvailability() !== true) return undefined;
    const verdict = this.#checkOnce();
    if (verdict === true) return addonGroup(this.#name);
    if (!this.#warned.has(logger)) logger.warn(`Using the CPU. ${verdict}`);
    this.#warned.add(logger);
    return undefined;
  }

  /** Throws `UNAVAILABLE` unless there is a GPU and it passes the self-check. */
  require(): Functions {
    const availability = cudaAvailability();
    const verdict = availability === true ? this.#checkOnce() : availability;
    if (verdict === true) return addonGroup(this.#name);
    throw new KetworkError("UNAVAILABLE", `Cannot run on the GPU; ask for the device "cpu" or "auto". ${verdict}`);
  }

  #checkOnce(): true | string {
    if (this.#verdict === undefined) {
      const outcome = this.#runSelfCheck();
      this.#verdict = outcome === true || `The GPU failed the ${this.#name} self-check: ${outcome}`;
    }
    return this.#verdict;
  }

  #runSelfCheck(): true | string {
    try {
      return this.#selfCheck(addonGroup(this.#name));
    } catch (error) {
      return messageOf(error);
    }
  }
}
