import { z } from "zod";
import { isPlainObject } from "../extension/choice.js";
import {
  type Choice,
  checkOptions,
  defineExtensionPoint,
  defineToken,
  getDefaultRuntime,
  type Runtime,
  runtimeOption,
} from "../extension/index.js";
import { Communicator, singleRank } from "./communicator.js";

/** From each comm plugin's name to its options. Add yours by declaration merging. */
// biome-ignore lint/suspicious/noEmptyInterface: plugins merge into it.
export interface CommOptions {}

export type CommChoice = Choice<Communicator, CommOptions>;

export const commPlugins = defineExtensionPoint<Communicator, [], CommOptions>({
  name: "commPlugins",
  noun: "comm plugin",
  isInstance: (value) => value instanceof Communicator,
});

/** All the processes of the job: those that the launcher started, or this one alone. */
export const COMMUNICATOR = defineToken<Communicator>("COMMUNICATOR");

/** For the schema of every algorithm that ranks can share. */
export const commOption = z.custom<CommChoice>().optional();

interface Opened {
  readonly choice: Readonly<Record<string, unknown>>;
  readonly comm: Communicator;
}

const openedIn = new WeakMap<Runtime, Opened[]>();
let alone: Communicator | undefined;

function isSameChoice(a: Opened["choice"], b: Opened["choice"]): boolean {
  return Object.keys({ ...a, ...b }).every((key) => Object.is(a[key], b[key]));
}

/** An algorithm's `comm`: this process alone if it is undefined. A connection is opened once, and serves later jobs. */
export function resolveComm(choice: CommChoice | undefined, runtime: Runtime = getDefaultRuntime()): Communicator {
  if (choice === undefined) {
    alone ??= singleRank();
    return alone;
  }
  const named = typeof choice === "string" ? { name: choice } : choice;
  if (!isPlainObject(named)) return commPlugins.in(runtime).resolve(choice).instance;
  const opened = openedIn.get(runtime) ?? [];
  const known = opened.find((entry) => isSameChoice(entry.choice, named));
  if (known) return known.comm;
  const comm = commPlugins.in(runtime).resolve(choice).instance;
  openedIn.set(runtime, [...(openedIn.get(runtime) ?? []), { choice: { ...named }, comm }]);
  return comm;
}

const schema = z.object({ runtime: runtimeOption });

/** The communicator that a `comm` option names. Without a choice, it is that of all the job's processes. */
export function getCommunicator(choice?: CommChoice, options?: { readonly runtime?: Runtime }): Communicator {
  const { runtime = getDefaultRuntime() } = checkOptions(schema, options, "getCommunicator");
  return choice === undefined ? runtime.resolve(COMMUNICATOR) : resolveComm(choice, runtime);
}
