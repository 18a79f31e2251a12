import { createRequire } from "node:module";
import type { EventEmitter } from "eventemitter3";

/** Each event with its arguments. A plugin adds its own by declaration merging. */
export interface RuntimeEvents {
  /** `job` is the function that was called; `jobId` tells apart jobs that run side by side. */
  progress: [event: { readonly job: string; readonly jobId: number; readonly fraction: number }];
  /** A plugin was added to this runtime. */
  plugin: [event: { readonly name: string }];
}

export type EventBus = EventEmitter<RuntimeEvents>;

export function createEventBus(): EventBus {
  // Loaded on first use, to keep importing the package quick.
  const library: typeof import("eventemitter3") = createRequire(import.meta.url)("eventemitter3");
  return new library.EventEmitter<RuntimeEvents>();
}
