import { isMainThread } from "node:worker_threads";
import { type Communicator, communicatorOver, DEFAULT_PIECE_BYTES, singleRank } from "../../core/comm/index.js";
import { KetworkError, messageOf } from "../../core/extension/index.js";
import { stopWatchingForEarlyFailure } from "../../native/comm/early-exit.js";
import { detectLaunch, type MpiFamily } from "../../native/comm/launcher.js";
import { type LinkFacts, nativeLink, nativeWire } from "../../native/comm/link.js";
import { findMpi, loadedFamily } from "../../native/comm/mpi-library.js";

export interface LibraryOptions {
  readonly soname?: string;
  readonly cudaAware?: boolean;
  readonly pieceBytes?: number;
}

interface Settings extends Required<LibraryOptions> {
  readonly plugin: MpiFamily | "external";
}

/** A process opens one library, once, whichever runtime asks. */
let opened: { readonly settings: Settings; readonly world: Communicator } | undefined;
/** MPI cannot be started a second time, so a refusal stands. */
let refusal: KetworkError | undefined;

function reuse({ settings, world }: NonNullable<typeof opened>, wanted: Partial<Settings>): Communicator {
  const keys = Object.keys(settings) as (keyof Settings)[];
  const conflict = keys.find((key) => wanted[key] !== undefined && wanted[key] !== settings[key]);
  if (!conflict) return world;
  throw new KetworkError(
    "UNSUPPORTED",
    `This process already communicates with ${conflict} ${JSON.stringify(settings[conflict])}, and cannot change to ` +
      `${JSON.stringify(wanted[conflict])}. Give the same settings everywhere, or set them once in KETWORK_COMM.`,
  );
}

/** The wrong library for a launcher starts each process as a job of its own, and each would compute everything. */
function checkAgainstLauncher(soname: string, { size }: LinkFacts): void {
  const launch = detectLaunch();
  if (launch?.size === undefined || launch.size === size) return;
  nativeLink().close();
  refusal = new KetworkError(
    "COMM_FAILED",
    `${launch.launcher} started ${launch.size} processes, but ${soname} says that there are ${size}. ` +
      "Use the launcher that came with the library, or name the launcher's library as `soname`.",
  );
  throw refusal;
}

function open(plugin: Settings["plugin"], soname: string, options: LibraryOptions): Communicator {
  if (refusal) throw refusal;
  if (!isMainThread) {
    const message = 'Only the main thread can communicate with other ranks. In a worker, use the comm "self".';
    throw new KetworkError("UNSUPPORTED", message);
  }
  const facts = nativeLink().open(soname, plugin === "external");
  stopWatchingForEarlyFailure();
  checkAgainstLauncher(soname, facts);
  const { rank, size } = facts;
  const { cudaAware = facts.takesDeviceMemory, pieceBytes = DEFAULT_PIECE_BYTES } = options;
  const { localRank = rank, localSize = size } = detectLaunch() ?? {};
  const world = communicatorOver(nativeWire({ rank, size, localRank, localSize, cudaAware, pieceBytes }));
  opened = { settings: { plugin, soname, cudaAware, pieceBytes }, world };
  return world;
}

export function openMpi(family: MpiFamily | undefined, options: LibraryOptions): Communicator {
  if (opened) return reuse(opened, { ...options, plugin: family });
  // As it loads, UCX would rewrite the C library's mmap and munmap, which V8's other threads may be running.
  process.env.UCX_MEM_MMAP_HOOK_MODE ??= "none";
  const library = findMpi(family, options.soname);
  return open(library.family, library.soname, options);
}

/** Whichever MPI fits the launcher. A process that was started by hand is a job of one rank, and needs no library. */
export function openLaunchedMpi(options: LibraryOptions): Communicator {
  if (opened || options.soname) return openMpi(undefined, options);
  const launch = detectLaunch();
  const isAlone = !launch || (launch.size === 1 && !launch.family);
  return isAlone ? singleRank() : openMpi(launch.family ?? loadedFamily(), options);
}

export function openExternal(options: LibraryOptions & { readonly soname: string }): Communicator {
  if (opened) return reuse(opened, { ...options, plugin: "external" });
  try {
    return open("external", options.soname, options);
  } catch (cause) {
    if (!(cause instanceof KetworkError && cause.code === "UNAVAILABLE")) throw cause;
    const message = `${messageOf(cause)}. Give the path of a library that was built against ketwork_comm.h.`;
    throw new KetworkError("UNAVAILABLE", message, { cause });
  }
}
