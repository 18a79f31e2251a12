import fc from "fast-check";
import { KetworkError } from "ketwork";
import { describe, expect, it } from "vitest";
import { lowerStim } from "../../../core/qec/index.js";
import { nativeStabilizer } from "../../../native/stabilizer/index.js";
import { failure } from "../../support/failure.js";
import { stim } from "../../support/stabilizer.js";

const native = nativeStabilizer();

const TEXT = `H 0; CX 0 1; MPP(0.1) X0*X1 Z0*Z1; REPEAT 9 {; DEPOLARIZE2(0.1) 0 1; HERALDED_ERASE(0.1) 2; MR 2
  E(0.1) X1; ELSE_CORRELATED_ERROR(0.1) Z1; CZ rec[-1] 2; SPP Z2*Z3; DETECTOR rec[-1]; }; OBSERVABLE_INCLUDE(0) rec[-1]`;

describe("the stabilizer bindings", () => {
  it("run or refuse a program with any of its numbers changed", () => {
    const value = fc.oneof(
      fc.nat(20),
      fc.constantFrom(1 << 24, 1 << 27, (1 << 27) + 5, 1 << 28, 2 ** 32 - 1, -1, 0.5, NaN),
    );
    const change = fc.tuple(fc.constantFrom("instructions", "targets", "args"), fc.nat(200), value);
    let numRun = 0;
    const property = fc.property(fc.array(change, { minLength: 1, maxLength: 2 }), (changes) => {
      const program = lowerStim(stim(TEXT));
      for (const [field, index, number] of changes) program[field][index % program[field].length] = number;
      // A loop that is merely long is no fault.
      fc.pre(program.args.every((number) => !(number > 1000 && number < 2 ** 32 - 1)));
      try {
        const sampler = native.createCircuitSampler(program, true);
        native.draw(sampler, 0, 0, 10);
        native.disposeSampler(sampler);
        native.analyze(program, true, true);
        numRun++;
      } catch (error) {
        expect(error).toBeInstanceOf(KetworkError);
      }
    });
    fc.assert(property, { seed: 6, numRuns: 1500 });
    expect(numRun).toBeGreaterThan(100);
  });

  it("check sizes and ranges", () => {
    const tableau = native.createTableau(2);
    const columns = (row) => [2, Uint32Array.of(0, 1), Uint32Array.of(row)] as const;
    const sampler = native.createModelSampler(Float64Array.of(0.5), ...columns(1), ...columns(0));
    native.draw(sampler, 0, 0, 4);
    for (const call of [
      () => native.take(sampler, 0, new Uint8Array(3)),
      () => native.createModelSampler(Float64Array.of(0.5), ...columns(2), ...columns(0)),
      () => native.createModelSampler(Float64Array.of(NaN), ...columns(0), ...columns(0)),
      () => native.apply(tableau, lowerStim(stim("H 2"))),
      () => native.collapse(tableau, 0, 1),
      () => native.support(tableau, Uint32Array.of(2)),
      () => native.expectations(tableau, Uint32Array.of(0, 2), Uint32Array.of(0), Uint8Array.of(1)),
      () => native.draw(tableau, 0, 0, 1),
    ]) {
      expect(call).toThrow(failure("INVALID_ARGUMENT"));
    }
  });
});
