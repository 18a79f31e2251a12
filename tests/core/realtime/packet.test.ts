import fc from "fast-check";
import { definePacket, defineStream } from "ketwork/realtime";
import { describe, expect, test } from "vitest";
import { failure } from "../../support/failure.js";

const mixed = definePacket("Mixed", { whole: ["int", 2], flags: ["bool", 33], angle: ["fixed", 1] });
const valid = { whole: [1, -1], flags: new Array(33).fill(false), angle: [0] };

function encode(values, type = mixed) {
  const words = new Int32Array(type.words);
  type.encode(values, words);
  return words;
}

describe("packets", () => {
  test("have a word for each int and fixed value, and a bit for each bool", () => {
    const flags = valid.flags.map((_, index) => [0, 2, 31, 32].includes(index));
    expect([...encode({ whole: [7, -2], flags, angle: [-0.5] })]).toEqual([7, -2, -(2 ** 31) + 5, 1, -(2 ** 27)]);
  });

  test("come back as they went, with fixed values to half a step", () => {
    const list = (element, length) => fc.array(element, { minLength: length, maxLength: length });
    const angle = fc.double({ min: -8, max: 8 - 2 ** -28, noNaN: true });
    const packets = fc.record({ whole: list(fc.integer(), 2), flags: list(fc.boolean(), 33), angle: list(angle, 1) });
    const property = fc.property(packets, (sent) => {
      const got = mixed.decode(encode(sent), mixed.create());
      expect([[...got.whole], [...got.flags]]).toEqual([sent.whole, sent.flags.map(Number)]);
      expect(Math.abs(got.angle[0] - sent.angle[0])).toBeLessThanOrEqual(2 ** -29);
    });
    fc.assert(property, { seed: 1 });
  });

  test.each([
    [{ angle: [8] }, /angle\[0\] of "Mixed" is 8, .* from -8 to just under 8/],
    [{ angle: [8 - 2 ** -30] }, /angle/],
    [{ angle: [-8 - 2 ** -40] }, /angle/],
    [{ angle: [Number.NaN] }, /NaN/],
    [{ angle: ["1"] }, /"1"/],
    [{ whole: [0, 2 ** 31] }, /whole\[1\]/],
    [{ whole: [0.5, 0] }, /whole number/],
    [{ whole: [1n, 0] }, /1n/],
    [{ flags: valid.flags.with(32, 2) }, /flags\[32\]/],
    [{ whole: [1] }, /length 2, but is an array of length 1/],
    [{ angle: 0.5 }, /must be an array of length 1, but is 0.5/],
    [{ angle: undefined }, /"angle"/],
  ])("refuse wrong values (%#)", (change, message) => {
    expect(() => encode({ ...valid, ...change })).toThrow(failure("INVALID_ARGUMENT", message));
  });

  test("are not read into arrays that would round them", () => {
    const into = { ...mixed.create(), angle: new Int32Array(1) };
    expect(() => mixed.decode(encode(valid), into)).toThrow(failure("INVALID_ARGUMENT", /Float64Array/));
  });

  test.each([[{}], [null], [{ a: "int" }], [{ a: ["float", 1] }], [{ a: ["int", 0] }], [{ a: ["toString", 1] }]])(
    "refuse the declaration %j",
    (fields) => expect(() => definePacket("P", fields)).toThrow(failure("INVALID_ARGUMENT", /"P"/)),
  );

  test("hold at most 64 KiB", () => {
    expect(definePacket("P", { a: ["bool", 2 ** 19] }).words).toBe(2 ** 14);
    expect(() => definePacket("P", { a: ["bool", 2 ** 19 + 1] })).toThrow(failure("LIMIT_EXCEEDED"));
  });
});

test.each([{ id: 0 }, { id: 1024 }, { id: 1.5 }, { id: undefined }, { name: "both" }, { capacity: 0 }, { packet: {} }])(
  "a stream refuses %j",
  (change) => {
    const declare = () => defineStream({ id: 1, packet: mixed, direction: "to-server", ...change });
    expect(declare).toThrow(failure("INVALID_OPTION"));
  },
);
