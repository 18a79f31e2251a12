/** Every way in which Ketwork fails. A code is promised for good; a message may change. */
export const errorCodes = {
  INVALID_ARGUMENT: "An argument has the wrong type, size or value.",
  INVALID_OPTION: "An option is unknown, or its value is wrong.",
  INVALID_QUBIT: "A qubit is out of range, fractional, undefined or repeated.",
  INVALID_PLUGIN: "A plugin is malformed, or was written for another plugin API.",
  UNKNOWN_NAME: "Nothing is registered under this name.",
  DUPLICATE_NAME: "The name is already registered.",
  PLUGIN_FAILED: "A plugin's own code threw; `cause` holds what it threw.",
  CALLBACK_FAILED: "A function that the caller gave threw, or returned something unusable.",
  UNAVAILABLE: "The plugin, device or native addon cannot run on this machine.",
  UNSUPPORTED: "The input is valid, but the chosen plugin or format cannot handle it.",
  PARSE_ERROR: "A text or file is malformed; `line` says where.",
  FILE_ERROR: "A file cannot be read or written.",
  LIMIT_EXCEEDED: "The input is over a stated limit on size, nesting or expansion.",
  OUT_OF_MEMORY: "The job needs more memory than this process may use.",
  NOT_CONVERGED: "An iteration did not reach its tolerance, so it has no result.",
  DEVICE_FAILED: "A GPU or its driver failed; the message has CUDA's own reason.",
  COMM_FAILED: "Another rank failed or finished early, or the communication library failed.",
  RANKS_DIFFER: "The ranks of a parallel job were given different programs, inputs or sizes.",
  TIMEOUT: "A wait on a real-time link, or for its results, ran out of time.",
  OVERRUN: "A stream's buffer stayed full, and the packet was not sent.",
  DISCONNECTED: "The other end of a link closed it, refused it or died.",
  STREAMS_DIFFER: "The two ends of a link declared different streams or packets.",
  PROTOCOL_ERROR: "The other end of a link sent something malformed.",
  DISPOSED: "The object was used after `dispose()`.",
  BUSY: "The object is in use by an asynchronous job.",
  ABORTED: "The job's `signal` was aborted; `cause` holds the reason.",
  INTERNAL: "A fault in Ketwork itself.",
} as const;

export type ErrorCode = keyof typeof errorCodes;

export interface ErrorDetails {
  readonly cause?: unknown;
  /** Counted from 1. */
  readonly line?: number;
}

/** Every copy of the package in this thread adds its address here. Objects of one copy are strangers to another. */
const COPIES = Symbol.for("ketwork.copies");
const loadedCopies: Set<string> = Reflect.get(globalThis, COPIES) ?? new Set();
Object.defineProperty(globalThis, COPIES, { value: loadedCopies.add(import.meta.url) });

/** What an object, a plugin or a name from another copy is refused with. */
const CODES_OF_MIX_UPS: readonly ErrorCode[] = ["INVALID_ARGUMENT", "INVALID_OPTION", "INVALID_PLUGIN", "UNKNOWN_NAME"];

function withNoteOnCopies(code: ErrorCode, message: string): string {
  if (loadedCopies.size === 1 || !CODES_OF_MIX_UPS.includes(code) || message.includes("copy of ketwork (")) {
    return message;
  }
  const other = [...loadedCopies].find((copy) => copy !== import.meta.url);
  const note = `This process has a second copy of ketwork (${other}), and the two share nothing.`;
  return `${message} ${note} Run \`npm dedupe\`.`;
}

export class KetworkError extends Error {
  override readonly name = "KetworkError";
  readonly code: ErrorCode;
  /** The line of the text or file at fault, counted from 1. The message begins with it too. */
  readonly line?: number;

  constructor(code: ErrorCode, message: string, { cause, line }: ErrorDetails = {}) {
    const text = withNoteOnCopies(code, message);
    super(line === undefined ? text : `Line ${line}: ${text}`, cause === undefined ? undefined : { cause });
    this.code = code;
    this.line = line;
  }
}

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** A short rendering of any value, for the "but got ..." part of a message. */
export function showValue(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 57)}...` : value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return `an array of length ${value.length}`;
  const type = value.constructor?.name;
  return type && type !== "Object" ? `an instance of ${type}` : "an object";
}

/** Puts the plugin's name on what its code threw. A `KetworkError` keeps its code and line. */
export function blamePlugin(culprit: string, thrown: unknown): KetworkError {
  const isOurs = thrown instanceof KetworkError;
  const message = `${culprit}: ${messageOf(thrown)}`;
  const error = new KetworkError(isOurs ? thrown.code : "PLUGIN_FAILED", message, { cause: thrown });
  return isOurs ? Object.assign(error, { line: thrown.line }) : error;
}

export function refuseArgument(message: string): never {
  throw new KetworkError("INVALID_ARGUMENT", message);
}

/** `owner` and `problem` make one sentence: "measure", "got qubit 3 twice". */
export function wrongArgument(owner: string, problem: string, code: ErrorCode = "INVALID_ARGUMENT"): KetworkError {
  return new KetworkError(code, `${owner} ${problem}.`);
}
