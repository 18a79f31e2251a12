import { Option } from "commander";

export function shotFormatOption(): Option {
  return new Option("--format <format>", "of every shot file").choices(["01", "b8", "dets"]).default("b8");
}
