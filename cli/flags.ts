import { type Command, InvalidArgumentError } from "commander";

export interface CommonFlags {
  readonly json?: boolean;
  readonly seed?: number;
  readonly threads?: number;
  readonly comm?: string;
  readonly plugin?: readonly string[];
  readonly discover: boolean;
  readonly option?: Readonly<Record<string, unknown>>;
}

/** A parser for a flag that takes a whole number. It reads `1e6` too. */
export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? Number.NaN : Number(text);
    if (Number.isSafeInteger(value) && value >= least) return value;
    throw new InvalidArgumentError(`Expected a whole number from ${least} to 2^53 - 1.`);
  };
}

export function svgPath(path: string): string {
  if (/\.svg$/i.test(path)) return path;
  throw new InvalidArgumentError("The picture is SVG, so its name must end in .svg.");
}

function jsonOrString(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

export function collectOption(text: string, earlier: CommonFlags["option"]): CommonFlags["option"] {
  const split = text.indexOf("=");
  if (split < 1) throw new InvalidArgumentError("Expected key=value, such as precision=single.");
  const key = text.slice(0, split);
  if (key === "name") throw new InvalidArgumentError("The plugin's name has a flag of its own.");
  return { ...earlier, [key]: jsonOrString(text.slice(split + 1)) };
}

function collect(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

export function addCommonFlags(command: Command): Command {
  return command
    .optionsGroup("Common options:")
    .option("--json", "print the result as JSON")
    .option("--seed <n>", "seed the random numbers, for a repeatable result", wholeNumber(0))
    .option("--threads <n>", "use this many threads (default: every core)", wholeNumber(1))
    .option("--comm <name>", "how processes that were started together communicate (default: KETWORK_COMM, or mpi)")
    .option("--plugin <module>", "load a plugin from a file or package; repeatable", collect)
    .option("--no-discover", "do not load the plugins among this project's dependencies")
    .option("--option <key=value>", "set an option of the command's plugin; repeatable", collectOption);
}
