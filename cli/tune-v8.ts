import { setFlagsFromString } from "node:v8";

/**
 * A command is mostly a short read and then native work on every core, which V8's own threads would compete with:
 * they optimize a parser that has finished, and mark a heap whose pauses nobody waits for.
 */
const FLAGS = ["--interrupt-budget=1000000", "--no-incremental-marking"];

/** Only for the process of the command line. Later versions of V8 have other flags, and complain of these. */
export function tuneV8([command, subcommand]: readonly string[]): void {
  // A controller waits for the server's answers, so its pauses must stay short.
  const isServer = command === "qec" && subcommand === "serve";
  if (isServer || !process.versions.v8.startsWith("11.")) return;
  for (const flag of FLAGS) setFlagsFromString(flag);
}
