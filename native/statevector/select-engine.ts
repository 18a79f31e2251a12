import { KetworkError } from "../../core/extension/index.js";
import type { DeviceRequest } from "../cuda.js";
import { cpuEngine, type Engine } from "./engine.js";

export interface SelectedEngine {
  readonly engine: Engine;
  readonly device: "cpu" | "cuda";
}

/** The engine for a `device` option. */
export function selectEngine({ device }: DeviceRequest): SelectedEngine {
  if (device !== "cuda") return { engine: cpuEngine(), device: "cpu" };
  throw new KetworkError("UNAVAILABLE", 'This build has no CUDA state-vector engine; ask for the device "cpu".');
}
