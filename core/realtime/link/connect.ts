import { setTimeout as pause } from "node:timers/promises";
import { z } from "zod";
import { checkOptions, KetworkError, type Runtime, runtimeOption, throwIfAborted } from "../../extension/index.js";
import { Link } from "./link.js";
import { type Connection, type Transport, type TransportChoice, transports } from "./transport.js";
import { timeoutOption, type WaitOptions, waitOptions, within } from "./wait.js";

export interface ConnectOptions extends WaitOptions {
  /** How long to keep trying while nobody listens; 5000 unless given. */
  readonly timeoutMs?: number;
  readonly runtime?: Runtime;
}

const RETRY_MS = 25;

const schema = z.object({ ...waitOptions, timeoutMs: timeoutOption.default(5000), runtime: runtimeOption });

async function keepTrying(
  transport: Transport,
  signal: AbortSignal,
  onRefusal: (reason: string) => void,
): Promise<Connection> {
  for (;;) {
    try {
      return await transport.connect(signal);
    } catch (error) {
      if (!(error instanceof KetworkError && error.code === "UNAVAILABLE")) throw error;
      onRefusal(error.message);
    }
    await pause(RETRY_MS, undefined, { signal });
  }
}

/** Opens the controller's end of a link to a server that listens, or soon will. */
export async function connect(transport: TransportChoice, options?: ConnectOptions): Promise<Link> {
  const checked = checkOptions(schema, options, "connect");
  throwIfAborted(checked.signal);
  const { name, instance, release } = transports.in(checked.runtime).resolve(transport);
  const giveUp = new AbortController();
  let reason = "The server did not answer.";
  const attempt = keepTrying(instance, giveUp.signal, (refusal) => {
    reason = refusal;
  });
  const late = () => new KetworkError("TIMEOUT", `No connection in ${checked.timeoutMs} ms. ${reason}`);
  try {
    const connection = await within(attempt, checked, late);
    checked.onProgress?.(1);
    return new Link("controller", connection, name, release);
  } catch (error) {
    giveUp.abort();
    // The attempt may yet succeed, with nobody to take its connection.
    attempt
      .then((connection) => connection.close())
      .finally(release)
      .catch(() => {});
    throw error;
  }
}
