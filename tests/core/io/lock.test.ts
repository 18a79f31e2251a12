import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { whileLocked } from "../../../core/io/lock.js";
import { failure } from "../../support/failure.js";

const folder = mkdtempSync(join(tmpdir(), "ketwork-lock-"));
const path = join(folder, "count");
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => vi.restoreAllMocks());

test("holders take turns, and leave no lock behind even if they fail", async () => {
  writeFileSync(path, "0");
  async function increment() {
    const count = Number(readFileSync(path, "utf8"));
    await setTimeout(5);
    writeFileSync(path, String(count + 1));
  }
  await Promise.all(Array.from({ length: 6 }, () => whileLocked(path, increment)));
  expect(readFileSync(path, "utf8")).toBe("6");
  await expect(whileLocked(path, () => Promise.reject(new Error("no")))).rejects.toThrow("no");
  expect(readdirSync(folder)).toEqual(["count"]);
});

test("the lock of a process that died is waited for, and then taken", async () => {
  writeFileSync(`${path}.lock`, "");
  let clock = 0;
  vi.spyOn(performance, "now").mockImplementation(() => (clock += 1000));
  const work = vi.fn(async () => expect(clock).toBeGreaterThan(10_000));
  await whileLocked(path, work);
  expect(work).toHaveBeenCalledOnce();
});

test("a missing folder is reported under the file's own name", async () => {
  const locked = whileLocked(join(folder, "absent", "results.json"), async () => {});
  await expect(locked).rejects.toEqual(failure("FILE_ERROR", /results.json": there is no such/));
});
