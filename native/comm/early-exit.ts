import { fstatSync, readSync, writeSync } from "node:fs";
import { isMainThread } from "node:worker_threads";

/** The greeting of PMI-1, which MPI_Init would send to the launcher. */
const GREETING = "cmd=init pmi_version=1 pmi_subversion=1\n";
const MOST_REPLY_BYTES = 1024;

let greet: ((exitCode: number) => void) | undefined;

/** A process that a rank starts inherits the variable but not the socket, and may have another under its number. */
function socketAt(descriptor: number): number | undefined {
  try {
    const status = fstatSync(descriptor);
    return status.isSocket() ? status.ino : undefined;
  } catch {
    return undefined;
  }
}

/**
 * MPICH's mpiexec ends a job only for a rank that has greeted it. One that fails before it starts MPI would leave the
 * others in MPI_Init for ever, so it greets the launcher as it exits. Under any other launcher this does nothing.
 */
export function watchForEarlyFailure(): void {
  const { PMI_FD, PMI_SIZE, MPI_LOCALRANKID } = process.env;
  if (!PMI_FD || !MPI_LOCALRANKID || PMI_SIZE === "1" || !isMainThread) return;
  const descriptor = Number(PMI_FD);
  const socket = socketAt(descriptor);
  if (socket === undefined) return;
  greet = (exitCode) => {
    if (Number(exitCode) === 0 || socketAt(descriptor) !== socket) return;
    try {
      writeSync(descriptor, GREETING);
      readSync(descriptor, new Uint8Array(MOST_REPLY_BYTES));
    } catch {
      // The launcher has gone, and the job with it.
    }
  };
  process.once("exit", greet);
}

/** For when MPI has started, or no other rank can be waiting for this one. */
export function stopWatchingForEarlyFailure(): void {
  if (greet) process.off("exit", greet);
}
