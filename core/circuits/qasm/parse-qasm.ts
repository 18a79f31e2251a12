import { z } from "zod";
import { checkOptions } from "../../extension/options.js";
import { decodeText } from "../../io/text.js";
import type { Circuit } from "../circuit.js";
import { Budget } from "./limits.js";
import { Inputs } from "./read/inputs.js";
import { Interpreter } from "./read/interpreter.js";
import { StatementParser } from "./syntax/statement-parser.js";

export interface ParseQasmOptions {
  /** A value for each of the program's `input` declarations. */
  readonly inputs?: Readonly<Record<string, number | bigint | boolean>>;
}

const inputValue = z.union([z.number(), z.bigint(), z.boolean()], "expected a finite number, a bigint or a boolean");
const optionsSchema = z.object({ inputs: z.record(z.string(), inputValue).default({}) });

/** Reads OpenQASM 2 or 3, from text or from the bytes of a file. */
export function parseQasm(source: string | Uint8Array, options?: ParseQasmOptions): Circuit {
  const inputs = new Inputs(checkOptions(optionsSchema, options, "parseQasm").inputs);
  const text = decodeText(source);
  const circuit = new Interpreter(new Budget(text.length), inputs).build(new StatementParser(text).statements());
  inputs.requireAllTaken();
  return circuit;
}
