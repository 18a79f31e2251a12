import { Runtime } from "ketwork";
import { defineExtensionPoint, definePlugin, z } from "ketwork/plugin";
import { onTestFinished } from "vitest";

/** A point with one argument of its own: the phrase to say. */
export const parrots = defineExtensionPoint({
  name: "parrots",
  noun: "parrot",
  arity: 1,
  isInstance: (value) => typeof value.speak === "function",
});

export const echoOptions = z.object({ times: z.int().min(1).default(2).describe("How often.") });

export const echo = parrots.provide("grey-parrot", {
  summary: "Repeats the phrase.",
  aliases: ["African_Grey"],
  options: echoOptions,
  create: (phrase, { times }) => ({ speak: () => phrase.repeat(times) }),
});

export function says(name, words, details = {}) {
  return parrots.provide(name, { summary: "Says one thing.", create: () => ({ speak: () => words }), ...details });
}

export function pluginOf(name, ...provides) {
  return definePlugin({ name, apiVersion: 1, provides });
}

export function runtimeWith(...provides) {
  const runtime = new Runtime().use(pluginOf("aviary", ...provides));
  onTestFinished(() => runtime.dispose());
  return runtime;
}
