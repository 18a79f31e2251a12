import { definePlugin } from "../../core/extension/index.js";
import { pathFinders } from "../../core/tensornet/index.js";
import { addonAvailability } from "../../native/addon.js";
import type { NativeFinderName } from "../../native/paths/loader.js";
import { NativeFinder } from "./native-finder.js";

declare module "../../core/tensornet/paths/path-finder.js" {
  interface PathFinderOptions {
    greedy: Record<never, never>;
    optimal: Record<never, never>;
    hyper: Record<never, never>;
  }
}

function provide(name: NativeFinderName, summary: string) {
  return pathFinders.provide(name, { summary, available: addonAvailability, create: () => new NativeFinder(name) });
}

export default definePlugin({
  name: "ketwork/path-finders",
  apiVersion: 1,
  provides: [
    provide("greedy", "Always joins the pair that shrinks most; with a budget, the best of many noisy tries."),
    provide("optimal", "The fewest multiplications of all paths, for up to 20 operands."),
    provide("hyper", "Anneals many starting trees together with their slices, on all threads."),
  ],
});
