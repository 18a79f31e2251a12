import { inspect } from "node:util";
import { Command, CommanderError } from "commander";
import { type ErrorCode, getDefaultRuntime, KetworkError } from "../registry/entries/index.js";
import { stopWatchingForEarlyFailure } from "../registry/ranks.js";
import { version } from "../registry/version.js";
import { messageOf } from "../registry/wording.js";
import { createPluginCommand } from "./commands/create-plugin.js";
import { doctorCommand } from "./commands/doctor.js";
import { moleculeCommand } from "./commands/molecule.js";
import { pluginsCommand } from "./commands/plugins.js";
import { qecCommand } from "./commands/qec.js";
import { runCommand } from "./commands/run.js";
import { vqeCommand } from "./commands/vqe.js";
import { isFirstRank, reportFailure } from "./ranks.js";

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
  if (!isFirstRank()) command.configureOutput({ writeOut() {}, writeErr() {} });
  command.commands.forEach(keepControl);
}

async function report(error: unknown): Promise<number> {
  // Commander has printed its own message already, on rank 0, whose exit code then stands for the job.
  if (error instanceof CommanderError) {
    stopWatchingForEarlyFailure();
    return error.exitCode === 0 || !isFirstRank() ? exitCodes.success : exitCodes.wrongCall;
  }
  const exitCode = (error instanceof KetworkError && exitCodeOfError[error.code]) || exitCodes.failedJob;
  const trace = process.env.KETWORK_LOG_LEVEL === "debug" ? `\n${inspect(error)}` : "";
  await reportFailure(messageOf(error) + trace, exitCode);
  return exitCode;
}

/** Runs one call of `ketwork`, and returns its exit code. */
export async function runProgram(args: readonly string[]): Promise<number> {
  const program = new Command("ketwork").description("Quantum computing on native engines.").version(version);
  for (const makeCommand of commands) program.addCommand(makeCommand());
  keepControl(program);
  try {
    if (!process.env.KETWORK_LOG_LEVEL && isFirstRank()) getDefaultRuntime().logger.configure({ level: "warn" });
    await program.parseAsync(args, { from: "user" });
    return exitCodes.success;
  } catch (error) {
    return report(error);
  }
}
