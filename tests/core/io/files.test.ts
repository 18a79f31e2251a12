import { lstatSync, mkdtempSync, readdirSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { readText, writeWhole } from "../../../core/io/files.js";

let folder: string;
let path: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "ketwork-"));
  path = join(folder, "out.txt");
});
afterEach(() => rmSync(folder, { recursive: true }));

test("writes pieces of text and bytes in order", async () => {
  await writeWhole(path, ["ab", Uint8Array.of(99), "\r\n"]);
  expect(await readText(path)).toBe("abc\n");
});

test("keeps the old file when the source fails midway", async () => {
  writeFileSync(path, "old\n");
  const failure = new Error("no more");
  async function* pieces() {
    yield "new";
    throw failure;
  }
  await expect(writeWhole(path, pieces())).rejects.toBe(failure);
  expect(await readText(path)).toBe("old\n");
  expect(readdirSync(folder)).toEqual(["out.txt"]);
});

test("writes through a link and keeps the file's mode", async () => {
  const link = join(folder, "link");
  writeFileSync(path, "old", { mode: 0o600 });
  symlinkSync(path, link);
  await writeWhole(link, "new\n");
  expect(lstatSync(link).isSymbolicLink()).toBe(true);
  expect(statSync(path).mode & 0o777).toBe(0o600);
  expect(await readText(path)).toBe("new\n");
});

test("names the path and the cause", async () => {
  await expect(readText(path)).rejects.toThrow(/Cannot read ".*out.txt": there is no such file/);
  await expect(writeWhole(folder, "x")).rejects.toThrow(/it is a folder/);
  await expect(writeWhole(join(path, "deeper"), "x")).rejects.toMatchObject({ code: "FILE_ERROR" });
});
