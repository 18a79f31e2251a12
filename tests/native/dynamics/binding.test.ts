import fc from "fast-check";
import { KetworkError } from "ketwork";
import { expect, test } from "vitest";
import { nativeDomain } from "../../../native/addon.js";
import { failure } from "../../support/failure.js";

const native = nativeDomain("dynamics");
const shape = { rows: 3, columns: 3, isHermitian: true, isSingle: false };

test("any list of commands gives results or a KetworkError", () => {
  const number = fc.oneof({ arbitrary: fc.nat(3), weight: 20 }, fc.nat(20), fc.double());
  const property = fc.property(fc.array(number, { maxLength: 30, size: "max" }), (commands) => {
    const workspace = native.createWorkspace(shape);
    for (let n = 0; n < 3; n++) native.allocate(workspace);
    native.compile(workspace, [{ slot: 0, left: Float64Array.of(0, 2, 1, 1) }], 1);
    try {
      native.run(workspace, Float64Array.from(commands), commands.length, new Float64Array(2));
    } catch (error) {
      expect(error).toBeInstanceOf(KetworkError);
    }
    native.disposeWorkspace(workspace);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("sizes and places are checked", () => {
  const workspace = native.createWorkspace(shape);
  for (const call of [
    () => native.createWorkspace({ ...shape, rows: 4 }),
    () => native.compile(workspace, [{ slot: 1 }], 1),
    () => native.compile(workspace, [{ slot: 0, right: Float64Array.of(0, 3, 1, 0) }], 1),
    () => native.compile(workspace, [{ slot: 0, right: Float64Array.of(0, 1, 1, 0, 2, 2) }], 1),
    () => native.run(workspace, Float64Array.of(0.5, native.allocate(workspace), 0), 3, new Float64Array(0)),
    () => native.write(workspace, native.allocate(workspace), new Float64Array(17)),
    () => native.read(workspace, 7),
  ]) {
    expect(call).toThrow(failure("INVALID_ARGUMENT"));
  }
  const huge = native.createWorkspace({ ...shape, rows: 2 ** 26, columns: 2 ** 26 });
  expect(() => native.allocate(huge)).toThrow(failure("OUT_OF_MEMORY"));
});
