import { Command } from "commander";
import { qecDecodeCommand } from "./qec-decode.js";

const subcommands = [qecDecodeCommand];

export function qecCommand(): Command {
  const group = new Command("qec").description("error correction: sample, analyse and decode");
  for (const makeCommand of subcommands) group.addCommand(makeCommand());
  return group;
}
