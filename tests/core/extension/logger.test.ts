import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Runtime } from "ketwork";
import { afterAll, expect, test } from "vitest";
import { runModule } from "../../support/cli.js";
import { failure } from "../../support/failure.js";

const folder = mkdtempSync(join(tmpdir(), "ketwork-"));
afterAll(() => rmSync(folder, { recursive: true }));

const logEachLevel = `
  import { getDefaultRuntime } from "ketwork";
  for (const level of ["debug", "info", "warn", "error"]) getDefaultRuntime().logger[level]("hello");
`;
const levelsIn = (text) => [...text.matchAll(/^\S+Z ketwork (\w+): hello$/gm)].map((match) => match[1]);

test("nothing is printed unasked", () => {
  expect(runModule(logEachLevel)).toEqual({ status: 0, stdout: "", stderr: "" });
});

test("KETWORK_LOG_LEVEL sends that level and above to standard error", () => {
  const { stderr } = runModule(logEachLevel, { env: { KETWORK_LOG_LEVEL: "INFO" } });
  expect(levelsIn(stderr)).toEqual(["info", "warn", "error"]);
  expect(runModule(logEachLevel, { env: { KETWORK_LOG_LEVEL: "loud" } }).stderr).toMatch(/KETWORK_LOG_LEVEL.*"loud"/);
});

test("KETWORK_LOG_FILE is appended to, in place of standard error", () => {
  const env = { KETWORK_LOG_FILE: join(folder, "log") };
  expect([runModule(logEachLevel, { env }).stderr, runModule(logEachLevel, { env }).stderr]).toEqual(["", ""]);
  expect(levelsIn(readFileSync(env.KETWORK_LOG_FILE, "utf8"))).toEqual(["warn", "error", "warn", "error"]);
});

test("a fork inherits the callback, and keeps its own level", () => {
  const parent = new Runtime();
  const child = parent.fork();
  const messages = [];
  parent.logger.configure({ level: "error", onLog: ({ message }) => messages.push(message) });
  child.logger.configure({ level: "debug" });
  child.logger.debug("child");
  parent.logger.debug("parent");
  expect(messages).toEqual(["child"]);
});

test("a file that cannot be written is reported", () => {
  const { logger } = new Runtime();
  logger.configure({ level: "warn", file: join(folder, "missing", "log") });
  expect(() => logger.warn("hello")).toThrow(failure("FILE_ERROR", /log file/));
});
