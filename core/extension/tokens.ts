import type { EventBus } from "./events.js";
import type { Logger } from "./logger.js";
import type { Runtime } from "./runtime.js";

declare const serviceType: unique symbol;

/** Names a service, for `@inject(TOKEN)` and `context.resolve(TOKEN)`. */
export type ServiceToken<Service = unknown> = symbol & { readonly [serviceType]?: Service };

export function defineToken<Service>(name: string): ServiceToken<Service> {
  return Symbol(name);
}

export const RUNTIME = defineToken<Runtime>("RUNTIME");
export const LOGGER = defineToken<Logger>("LOGGER");
export const EVENTS = defineToken<EventBus>("EVENTS");
/** The checked options of the instance being built, with their defaults. */
export const OPTIONS = defineToken<unknown>("OPTIONS");
/** The extension point's own arguments for the instance being built, as an array. */
export const ARGUMENTS = defineToken<readonly unknown[]>("ARGUMENTS");

/** Services that are only a view of the runtime that is asked, and so need no registering. */
export const runtimeViews = new Map<symbol, (runtime: Runtime) => unknown>([
  [RUNTIME, (runtime) => runtime],
  [LOGGER, (runtime) => runtime.logger],
  [EVENTS, (runtime) => runtime.events],
]);
