import { z } from "zod";
import { checkOptions } from "../../extension/options.js";
import { type Program, toCircuit } from "../kernels/kernel.js";
import { Version2Writer } from "./write/version2.js";
import { writeVersion3 } from "./write/version3.js";

export interface ToQasmOptions {
  /** 3 unless given. */
  readonly version?: 2 | 3;
}

const optionsSchema = z.object({ version: z.literal([2, 3]).default(3) });

/** Writes a program as OpenQASM that has the same effect, global phase included. */
export function toQasm(program: Program, options?: ToQasmOptions): string {
  const { version } = checkOptions(optionsSchema, options, "toQasm");
  const circuit = toCircuit(program);
  return version === 2 ? new Version2Writer(circuit).write() : writeVersion3(circuit);
}
