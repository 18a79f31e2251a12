import type { Command } from "commander";
import { addonAvailability } from "../registry/diagnostics.js";
import type { Communicator } from "../registry/entries/comm.js";
import { discoverPlugins, type JobControl, KetworkError, use } from "../registry/entries/index.js";
import { loadPlugin } from "../registry/load-plugin.js";
import { addCommonFlags, type CommonFlags } from "./flags.js";
import { ProgressBar } from "./progress-bar.js";
import { isFirstRank, joinRanks } from "./ranks.js";

/** One call of a command: what was typed, and the means to run and print it. */
export class Invocation<Flags = object> {
  constructor(
    readonly args: readonly string[],
    readonly flags: Flags & CommonFlags,
    /** All the processes that were started together. */
    readonly comm: Communicator,
  ) {}

  /** Only rank 0 prints, and writes files. */
  get hasOutput(): boolean {
    return this.comm.rank === 0;
  }

  /** The command's plugin, with the settings of `--option`. */
  choose(name: string): { readonly name: string } {
    return { ...this.flags.option, name };
  }

  /** Runs `work` under a progress bar. Ctrl-C or SIGTERM aborts it, and a second one ends the process. */
  async watch<Result>(label: string, work: (control: JobControl) => Promise<Result>): Promise<Result> {
    const bar = this.hasOutput ? new ProgressBar(label) : undefined;
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    process.once("SIGINT", abort).once("SIGTERM", abort);
    try {
      return await work({ signal: controller.signal, onProgress: (fraction) => bar?.update(fraction) });
    } finally {
      process.off("SIGINT", abort).off("SIGTERM", abort);
      bar?.erase();
    }
  }

  /** For a result that is right, but is unlikely to be what was meant. */
  warn(message: string): void {
    if (this.hasOutput) process.stderr.write(`warning: ${message}\n`);
  }

  /** Prints `result` under `--json`, and otherwise the text that `format` makes of it. */
  print<Result>(result: Result, format: (result: Result) => string): void {
    if (this.hasOutput) process.stdout.write(`${this.flags.json ? JSON.stringify(result) : format(result)}\n`);
  }
}

export interface Action<Flags> {
  /** False for a command that has no plugin for `--option` to set. */
  readonly hasPlugin: boolean;
  /** Whether all ranks of a parallel job run it. Otherwise only rank 0 does. */
  readonly isShared?: boolean;
  run(invocation: Invocation<Flags>): void | Promise<void>;
}

function warn({ message }: Error): void {
  if (isFirstRank()) console.error(`warning: ${message}`);
}

/** Gives a command, or a subcommand, the common flags and its action. */
export function withAction<Flags = object>(command: Command, action: Action<Flags>): Command {
  return addCommonFlags(command).action(async () => {
    const flags = command.opts() as Flags & CommonFlags;
    if (flags.option && !action.hasPlugin) {
      throw new KetworkError("INVALID_OPTION", `The command "${command.name()}" has no plugin for --option to set.`);
    }
    // No addon is loaded yet; each reads this when it is.
    if (flags.threads !== undefined) process.env.KETWORK_THREADS = String(flags.threads);
    // A broken dependency must not take with it the commands that do not need it, least of all `doctor`.
    if (flags.discover) await discoverPlugins({ onError: warn });
    for (const specifier of flags.plugin ?? []) use(await loadPlugin(specifier, process.cwd()));
    if (flags.comm !== undefined) process.env.KETWORK_COMM = flags.comm;
    const comm = joinRanks(command.name(), command.args, { ...flags, threads: undefined });
    // Loading the addon is start-up, which `seconds` leaves out. A command that needs it reports a failure itself.
    addonAvailability();
    if (action.isShared || comm.rank === 0) await action.run(new Invocation(command.args, flags, comm));
  });
}
