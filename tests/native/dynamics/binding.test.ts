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

test("any scheme and any step give results or a KetworkError", () => {
  // Euler's step on three states with one error, under an action whose second slot is the first source.
  const scheme = [3, 2, 1, 1, 0, 0, 1, 2, 0, 1, 1, 1, 1, 1, 1, 0.5, 2, 0, 1, 0];
  const step = [6, 0, 0, 0.1, 0, 1, 1, 0, 1, 2, 0.3, 0.4];
  const run = (code, commands) => {
    const workspace = native.createWorkspace(shape);
    try {
      for (let n = 0; n < 3; n++) native.allocate(workspace);
      native.compile(workspace, [{ slot: 1, left: Float64Array.of(0, 2, 1, 1) }], 2);
      native.compileScheme(workspace, Float64Array.from(code));
      native.run(workspace, Float64Array.from(commands), commands.length, new Float64Array(2));
    } finally {
      native.disposeWorkspace(workspace);
    }
  };
  run(scheme, step);
  expect(() => run(scheme.with(7, 0), step)).toThrow(failure("INVALID_ARGUMENT"));
  expect(() => run(scheme.with(19, 2), step)).toThrow(failure("INVALID_ARGUMENT"));
  expect(() => run(scheme.with(16, 1), step)).toThrow(failure("INVALID_ARGUMENT"));

  const number = fc.oneof({ arbitrary: fc.nat(3), weight: 5 }, fc.nat(20), fc.double());
  const changed = (valid) => fc.tuple(fc.nat(valid.length - 1), number).map(([at, value]) => valid.with(at, value));
  const property = fc.property(changed(scheme), changed(step), (code, commands) => {
    try {
      run(code, commands);
    } catch (error) {
      expect(error).toBeInstanceOf(KetworkError);
    }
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
