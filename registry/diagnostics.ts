import { availableParallelism } from "node:os";
import { messageOf } from "../core/extension/index.js";
import { type NativeInfo, nativeInfo } from "../native/addon.js";
import { inspectMpi, type MpiReport } from "../native/comm/mpi-library.js";
import { type CudaInfo, cudaInfo } from "../native/cuda.js";
import { nativeLinearAlgebra } from "../native/linalg/routines.js";

export { addonAvailability } from "../native/addon.js";

export type NativeReport =
  | ({ readonly available: true; readonly linearAlgebra: string } & NativeInfo)
  | { readonly available: false; readonly reason: string };

export interface MachineReport {
  readonly node: string;
  readonly platform: string;
  readonly cores: number;
  readonly native: NativeReport;
  readonly cuda: CudaInfo;
  readonly mpi: MpiReport;
}

function inspectNative(): NativeReport {
  try {
    return {
      available: true,
      ...nativeInfo(),
      linearAlgebra: nativeLinearAlgebra().libraryInUse("auto") ?? "built in",
    };
  } catch (error) {
    return { available: false, reason: messageOf(error) };
  }
}

/** What was built and found here. It loads the addons. */
export function inspectMachine(): MachineReport {
  return {
    node: process.versions.node,
    platform: `${process.platform}-${process.arch}`,
    cores: availableParallelism(),
    native: inspectNative(),
    cuda: cudaInfo(),
    mpi: inspectMpi(),
  };
}
