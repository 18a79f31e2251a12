import { setTimeout as sleep } from "node:timers/promises";
import { type Communicator, getCommunicator } from "../registry/entries/comm.js";
import { KetworkError } from "../registry/entries/index.js";
import { detectLaunch, joinJob, stopWatchingForEarlyFailure } from "../registry/ranks.js";

/** Most failures strike all ranks alike. In this time rank 0 reports such a one, and ends the job. */
const HEAD_START_MS = 2000;

let world: Communicator | undefined;

/** Until the communicator is open, only the launcher can tell. */
export function isFirstRank(): boolean {
  return (world?.rank ?? detectLaunch()?.rank ?? 0) === 0;
}

/** Joins the processes that were started with this one, which must all have been called alike. */
export function joinRanks(command: string, args: readonly string[], flags: object): Communicator {
  try {
    world = getCommunicator();
    stopWatchingForEarlyFailure();
    joinJob(world, { name: `ketwork ${command}`, inputs: { arguments: args, flags } });
    return world;
  } catch (cause) {
    if (!(cause instanceof KetworkError) || !detectLaunch()) throw cause;
    const message = `${cause.message} For a separate job in each process, add --comm self.`;
    throw new KetworkError(cause.code, message, { cause });
  }
}

/** Prints why the command failed, and ends any other ranks. */
export async function reportFailure(message: string, exitCode: number): Promise<void> {
  if (!isFirstRank()) await sleep(HEAD_START_MS);
  const report = isFirstRank()
    ? `error: ${message}`
    : `error on rank ${world?.rank ?? detectLaunch()?.rank}: ${message}`;
  if (world && world.size > 1) world.abort(report, exitCode);
  process.stderr.write(`${report}\n`);
}
