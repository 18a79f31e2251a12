import { setImmediate } from "node:timers/promises";
import { expect } from "vitest";
import { collectGarbage } from "../../core/extension/heap-watch.js";
import { isSanitized } from "./sanitized.js";

const CYCLES = 10_000;
const CYCLES_PER_COLLECTION = 1000;
const MOST_GROWTH = 8 * 2 ** 20;

/** Half of the objects are disposed of, and half left to the garbage collector. Returns the bytes then in use. */
async function churn(create) {
  for (let cycle = 0; cycle < CYCLES_PER_COLLECTION; cycle++) {
    const object = await create();
    if (cycle % 2 === 0) await object?.dispose?.();
  }
  collectGarbage();
  // Finalizers run when the event loop turns.
  await setImmediate();
  const { rss, heapTotal, heapUsed } = process.memoryUsage();
  return { native: rss - heapTotal, heap: heapUsed };
}

/**
 * Calls `create`, which may be async, 10,000 times after a warm-up, and fails if memory grows. A leak shows from about
 * 2 KiB a cycle, so make objects of 4 to 50 KiB.
 */
export async function expectFlatMemory(create) {
  const readings = [await churn(create)];
  // The sanitizer holds freed memory back. There the check is its own, of the finalizers.
  if (isSanitized) return;
  for (let cycle = 0; cycle <= CYCLES; cycle += CYCLES_PER_COLLECTION) readings.push(await churn(create));
  for (const kind of ["native", "heap"]) {
    // A leak raises every later reading, which the allocator's ups and downs do not.
    const bytes = readings.map((reading) => reading[kind]);
    const growth = Math.min(...bytes.slice(-2)) - Math.max(...bytes.slice(0, 3));
    expect(growth, `growth of ${kind} memory, in bytes`).toBeLessThan(MOST_GROWTH);
  }
}
