import { Command, CommanderError } from "commander";
import { type ErrorCode, getDefaultRuntime, KetworkError } from "../registry/entries/index.js";
import { version } from "../registry/version.js";
import { messageOf } from "../registry/wording.js";
import { createPluginCommand } from "./commands/create-plugin.js";
import { doctorCommand } from "./commands/doctor.js";
import { moleculeCommand } from "./commands/molecule.js";
import { pluginsCommand } from "./commands/plugins.js";
import { qecCommand } from "./commands/qec.js";
import { runCommand } from "./commands/run.js";
import { vqeCommand } from "./commands/vqe.js";

const commands = [
  runCommand,
  qecCommand,
  moleculeCommand,
  vqeCommand,
  pluginsCommand,
  createPluginCommand,
  doctorCommand,
];

const exitCodes = { success: 0, failedJob: 1, wrongCall: 2, interrupted: 130 } as const;

const exitCodeOfError: Partial<Record<ErrorCode, number>> = {
  INVALID_OPTION: exitCodes.wrongCall,
  UNKNOWN_NAME: exitCodes.wrongCall,
  ABORTED: exitCodes.interrupted,
};

/** Makes commander throw where it would exit, in subcommands too. */
function keepControl(command: Command): void {
  command.exitOverride().showHelpAfterError("(add --help for usage)");
  command.commands.forEach(keepControl);
}

function report(error: unknown): number {
  // Commander has printed its own message already.
  if (error instanceof CommanderError) return error.exitCode === 0 ? exitCodes.success : exitCodes.wrongCall;

  process.stderr.write(`error: ${messageOf(error)}\n`);
  if (process.env.KETWORK_LOG_LEVEL === "debug") console.error(error);
  return (error instanceof KetworkError && exitCodeOfError[error.code]) || exitCodes.failedJob;
}

/** Runs one call of `ketwork`, and returns its exit code. */
export async function runProgram(args: readonly string[]): Promise<number> {
  const program = new Command("ketwork").description("Quantum computing on native engines.").version(version);
  for (const makeCommand of commands) program.addCommand(makeCommand());
  keepControl(program);
  try {
    if (!process.env.KETWORK_LOG_LEVEL) getDefaultRuntime().logger.configure({ level: "warn" });
    await program.parseAsync(args, { from: "user" });
    return exitCodes.success;
  } catch (error) {
    return report(error);
  }
}
