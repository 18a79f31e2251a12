import { KetworkError } from "../../../extension/errors.js";

/** These errors carry no line; the statement that was running adds its own through `atLine`. */
export function malformed(message: string): KetworkError {
  return new KetworkError("PARSE_ERROR", message);
}

export function unsupported(message: string): KetworkError {
  return new KetworkError("UNSUPPORTED", message);
}

export function atLine(error: unknown, line: number): unknown {
  if (!(error instanceof KetworkError) || error.line !== undefined) return error;
  return new KetworkError(error.code, error.message, { line });
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
