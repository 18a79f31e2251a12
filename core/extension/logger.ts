import { appendFileSync } from "node:fs";
import { z } from "zod";
import { KetworkError, messageOf } from "./errors.js";
import { checkOptions, functionSchema } from "./options.js";

const levels = ["debug", "info", "warn", "error", "off"] as const;

export type LogLevel = (typeof levels)[number];

export interface LogRecord {
  readonly level: Exclude<LogLevel, "off">;
  readonly message: string;
  readonly time: Date;
}

export interface LogSettings {
  /** The least level that is kept: "warn" when there is a file or a callback, and otherwise "off". */
  readonly level?: LogLevel;
  /** Lines are appended here, in place of standard error. */
  readonly file?: string;
  /** Gets each record, in place of standard error. */
  readonly onLog?: (record: LogRecord) => void;
}

const settingsSchema = z.object({
  level: z.enum(levels).optional(),
  file: z.string().min(1).optional(),
  onLog: functionSchema<LogSettings["onLog"]>().optional(),
});

function settingsFromEnvironment(): LogSettings {
  const { KETWORK_LOG_LEVEL, KETWORK_LOG_FILE } = process.env;
  const settings = { level: KETWORK_LOG_LEVEL?.toLowerCase() || undefined, file: KETWORK_LOG_FILE || undefined };
  return checkOptions(settingsSchema, settings, "the logger (from KETWORK_LOG_LEVEL)");
}

function appendLine(file: string, line: string): void {
  try {
    appendFileSync(file, line);
  } catch (cause) {
    throw new KetworkError("FILE_ERROR", `Cannot write the log file "${file}": ${messageOf(cause)}`, { cause });
  }
}

/** Follows its parent until it is configured; a logger with no parent starts from the environment. */
export class Logger {
  readonly #parent?: Logger;
  #settings?: LogSettings;

  /** @internal */
  constructor(parent?: Logger) {
    this.#parent = parent;
  }

  /** Changes the settings that are given, and keeps the others. */
  configure(settings: LogSettings): void {
    this.#settings = { ...this.#current(), ...checkOptions(settingsSchema, settings, "the logger") };
  }

  /** Ask first when a message is costly to build. */
  isEnabled(level: LogRecord["level"]): boolean {
    const settings = this.#current();
    const least = settings.level ?? (settings.file || settings.onLog ? "warn" : "off");
    return levels.indexOf(level) >= levels.indexOf(least);
  }

  debug(message: string): void {
    this.#log("debug", message);
  }

  info(message: string): void {
    this.#log("info", message);
  }

  warn(message: string): void {
    this.#log("warn", message);
  }

  error(message: string): void {
    this.#log("error", message);
  }

  #current(): LogSettings {
    if (this.#parent) return this.#settings ?? this.#parent.#current();
    this.#settings ??= settingsFromEnvironment();
    return this.#settings;
  }

  #log(level: LogRecord["level"], message: string): void {
    if (!this.isEnabled(level)) return;
    const { file, onLog } = this.#current();
    const time = new Date();
    const line = `${time.toISOString()} ketwork ${level}: ${message}\n`;
    onLog?.({ level, message, time });
    if (file) appendLine(file, line);
    if (!file && !onLog) process.stderr.write(line);
  }
}
