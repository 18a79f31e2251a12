import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { nativeSegments } from "../../../native/realtime/loader.js";
import { failure } from "../../support/failure.js";
import { fuzzBindings } from "../../support/fuzz/bindings.js";

const native = nativeSegments();
const folder = mkdtempSync(join(tmpdir(), "segments-"));
afterAll(() => rmSync(folder, { recursive: true }));

let files = 0;
function fileOf(bytes) {
  const path = join(folder, String(files++));
  writeFileSync(path, new Uint8Array(bytes));
  return path;
}

// The path is kept from the fuzzer, which could otherwise name any file.
const exports = { ...native, open: (isOwner) => native.open(fileOf(4096), isOwner).handle };

const scenario = (isOwner) => () => {
  const segment = exports.open(isOwner);
  exports.isOwnerAlive(segment);
  exports.sleep(segment, 1023, 1, 10);
  exports.wake(segment, 32);
  exports.close(segment);
};

test("the segments' binding gives a result or a KetworkError", () =>
  fuzzBindings("realtime", [scenario(true), scenario(false)], { exports, rounds: 200 }));

test("only an ordinary file of whole words is mapped, and by one owner", () => {
  const [good, alias] = [fileOf(8), join(folder, "alias")];
  symlinkSync(good, alias);
  const { handle } = native.open(good, true);
  for (const path of [good, alias, fileOf(0), fileOf(6), folder, join(folder, "absent")]) {
    expect(() => native.open(path, true)).toThrow(failure("FILE_ERROR"));
  }
  expect(() => native.open(7, true)).toThrow(failure("INVALID_ARGUMENT"));
  native.close(handle);
});
