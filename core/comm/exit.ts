import { writeSync } from "node:fs";
import { inspect } from "node:util";
import { messageOf } from "../extension/index.js";
import type { Endpoint } from "./endpoint.js";
import { sleep } from "./waiting.js";

const STANDARD_ERROR = 2;
/** A launcher that hears of an abort first drops the output that it has not yet passed on. */
const OUTPUT_DELAY_MS = 50;

const openEndpoints = new Set<Endpoint>();
let uncaught: { readonly error: unknown } | undefined;

function tellUser(text: string): void {
  try {
    writeSync(STANDARD_ERROR, `${text}\n`);
  } catch {
    // With standard error closed there is nobody to tell, and the job must still end.
  }
}

/** Prints `report`, and ends the other ranks. */
export function abortJob(endpoint: Endpoint, report: string, exitCode: number): void {
  tellUser(report);
  sleep(OUTPUT_DELAY_MS);
  openEndpoints.delete(endpoint);
  endpoint.abort(report, exitCode);
}

function noteUncaught(error: unknown): void {
  const isHandled = process.listenerCount("uncaughtException") > 0 || process.hasUncaughtExceptionCaptureCallback();
  if (!isHandled) uncaught = { error };
}

/** Node prints an uncaught error only after this, and an abort does not return, so the error is printed here. */
function abortOnExit(endpoint: Endpoint, exitCode: number): void {
  const { rank, size, needsPolling } = endpoint.wire;
  const who = `Rank ${rank} of ${size}`;
  const code = exitCode & 0xff || 1;
  if (!needsPolling) {
    endpoint.abort(`${who} failed: ${uncaught ? messageOf(uncaught.error) : `exit code ${code}`}`, code);
  } else if (uncaught) abortJob(endpoint, `${who} failed, which ends the job: ${inspect(uncaught.error)}`, code);
  else abortJob(endpoint, `${who} exited with code ${exitCode}, which ends the job.`, code);
}

/** An orderly end waits for all ranks, so a rank that has failed must not try one. */
function onExit(exitCode: number | string): void {
  for (const endpoint of openEndpoints) {
    if (Number(exitCode) === 0 || endpoint.wire.size === 1) closeEndpoint(endpoint);
    else abortOnExit(endpoint, Number(exitCode));
  }
}

export function closeAtExit(endpoint: Endpoint): void {
  if (!process.listeners("exit").includes(onExit)) {
    process.on("uncaughtExceptionMonitor", noteUncaught).on("exit", onExit);
  }
  openEndpoints.add(endpoint);
}

export function closeEndpoint(endpoint: Endpoint): void {
  openEndpoints.delete(endpoint);
  endpoint.close();
}
