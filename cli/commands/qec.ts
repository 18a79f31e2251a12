import { Command } from "commander";
import { qecDecodeCommand } from "./qec-decode.js";
import { qecDemCommand } from "./qec-dem.js";
import { qecMemoryCommand } from "./qec-memory.js";
import { qecSampleCommand } from "./qec-sample.js";
import { qecServeCommand } from "./qec-serve.js";

const subcommands = [qecSampleCommand, qecDemCommand, qecDecodeCommand, qecMemoryCommand, qecServeCommand];

export function qecCommand(): Command {
  const group = new Command("qec").description("error correction: sample, analyse and decode");
  for (const makeCommand of subcommands) group.addCommand(makeCommand());
  return group;
}
