import { Results, streamFunctions } from "ketwork/realtime";
import { describe, expect, test } from "vitest";
import { Random } from "../../../core/math/index.js";
import { range } from "../../support/decoding.js";
import { expectClose } from "../../support/expectations.js";
import { failure } from "../../support/failure.js";
import { expectFlatMemory } from "../../support/flat-memory.js";

/** All that a pipeline makes of these items. */
function through(items, build) {
  const source = new Results().stream();
  const saved = build(source).saveAll("out");
  for (const item of items) source.push(item);
  return saved.fetch();
}

const one = (item, build) => through([item], build)[0];
const digits = [1, 2, 3, 4, 5, 6, 7, 8, 9, 0];

describe("the worked examples of Quantum Machines' manual", () => {
  test.each([
    [(s) => s.buffer(3), "123 456 789"],
    [(s) => s.bufferAndSkip(3, 3), "123 456 789"],
    [(s) => s.bufferAndSkip(3, 2), "123 345 567 789"],
    [(s) => s.bufferAndSkip(3, 5), "123 678"],
  ])("buffers (%#)", (build, expected) => {
    expect(through(digits, build)).toEqual(expected.split(" ").map((group) => [...group].map(Number)));
  });

  test.each([
    ["add", (i, j) => i + j + 5],
    ["subtract", (i, j) => i - j - 5],
    ["multiply", (i, j) => i * j * 5],
    ["divide", (i, j) => i / j / 5],
  ])("%s", (name, formula) => {
    const results = new Results();
    const [a, b, c] = range(3).map(() => results.stream());
    a[name](b)[name](c).saveAll("example1");
    a.buffer(10)[name](b.buffer(10))[name](c.buffer(10)).saveAll("example2");
    a[name](b)[name](c).buffer(10).average().save("example3");
    for (const j of range(30)) for (const i of range(10)) [a, b, c].forEach((s, n) => void s.push([i, j, 5][n]));
    const table = range(30).map((j) => range(10).map((i) => formula(i, j)));
    expect(results.get("example1").fetch()).toEqual(table.flat());
    expect(results.get("example2").fetch()).toEqual(table);
    expect(results.get("example3").fetch()).toEqual(range(10).map((i) => table.reduce((sum, r) => sum + r[i], 0) / 30));
  });

  test("autoReshape gives 30 by 10", () => {
    const results = new Results();
    const stream = results.stream();
    const saved = stream.autoReshape().saveAll("reshaped");
    for (const _ of range(2)) for (const i of results.loop(30)) for (const _ of results.loop(10)) stream.push(i);
    expect(saved.fetch()).toEqual(range(2).map(() => range(30).map((i) => new Array(10).fill(i))));
    expect(() => stream.push(0)).toThrow(failure("INVALID_ARGUMENT", /one push in each turn/));
  });

  test("buffer(n, l, k) is buffer(k).buffer(l).buffer(n)", () => {
    const whole = through(range(50), (s) => s.buffer(2, 3, 4));
    expect(whole).toEqual(through(range(50), (s) => s.buffer(4).buffer(3).buffer(2)));
    expect([whole.length, whole[1][1][2]]).toEqual([2, [44, 45, 46, 47]]);
  });

  test("a histogram's bins include both edges", () => {
    const bins = [1, 11].map((lowest) => [lowest, lowest + 9]);
    expect(through([1, 10, 10.5, 11, 20, 21, [2, 3]], (s) => s.histogram(bins)).at(-1)).toEqual([4, 2]);
  });

  test("demod finds a tone's quadratures in an ADC trace, by its timestamps", () => {
    const results = new Results();
    const adc = results.adcStream();
    const timed = adc.input1().withTimestamps();
    const { demod } = streamFunctions;
    const envelope = timed.map(demod(50e6, 1, 0, { integrate: false })).average();
    const saved = [envelope, timed.map(demod(50e6, 1, 0)).average(), timed.map(demod(50e6, 0, [1, 3])).average()].map(
      (stream, index) => stream.save(`${index}`),
    );
    const other = adc.input2().saveAll("other");
    const tone = (time) => 0.3 * Math.cos(0.1 * Math.PI * time - 0.7);
    for (const start of [7, 207]) adc.push({ input1: range(40).map((n) => tone(start + n)), input2: [start] }, start);
    expectClose(
      saved[0].fetch(),
      range(40).map((n) => tone(7 + n) * Math.cos(0.1 * Math.PI * (7 + n))),
    );
    expectClose([saved[1].fetch(), saved[2].fetch()], [6 * Math.cos(0.7), 12 * Math.sin(0.7)]);
    expect(other.fetch()).toEqual([[7], [207]]);
    expect(demod(50e6, 1, 0)(range(40).map(tone))).toBeCloseTo(6 * Math.cos(0.7), 12);
    expect(() => demod(1, [1, 2, 3], 0)([1, 2])).toThrow(failure("INVALID_ARGUMENT", /3 weights/));
  });
});

describe("operators", () => {
  test.each([
    ["skip", (s) => s.skip(7), [8, 9, 0]],
    ["skipLast", (s) => s.skipLast(7), [1, 2, 3]],
    ["take", (s) => s.take(2), [1, 2]],
    ["take(0)", (s) => s.take(0), []],
    ["average", (s) => s.take(4).average(), [1, 1.5, 2, 2.5]],
    ["flatten", (s) => s.buffer(2, 2).flatten(), digits.slice(0, 8)],
    ["zip", (s) => s.take(2).zip(s.skip(5)).flatten(), [1, 6, 2, 7]],
    ["a constant", (s) => s.buffer(2).take(1).subtract(3).divide(2), [[-1, -0.5]]],
    [
      "booleanToInt",
      (s) =>
        s
          .map((n) => n > 8)
          .buffer(2)
          .booleanToInt()
          .skip(4),
      [[1, 0]],
    ],
    [
      "multiplyBy",
      (s) => s.take(2).multiplyBy([1, 10]).multiplyBy([2, 3]).multiplyBy(-1).flatten(),
      [-2, -30, -4, -60],
    ],
    ["dotProduct", (s) => s.buffer(3).dotProduct(Float64Array.of(100, 10, 1)), [123, 456, 789]],
    ["tupleDotProduct", (s) => s.buffer(2, 2).tupleDotProduct(), [11, 83]],
    ["tupleMultiply", (s) => s.zip(s.buffer(4)).tupleMultiply().flatten(), [1, 2, 3, 4, 10, 12, 14, 16]],
    ["tupleConvolution", (s) => s.buffer(2, 2).take(1).tupleConvolution(), [[3, 10, 8]]],
  ])("%s", (_, build, expected) => expect(through(digits, build)).toEqual(expected));

  // As numpy.convolve defines its modes.
  test.each([
    [[1, 2, 3], [0, 1, 0.5], "full", [0, 1, 2.5, 4, 1.5]],
    [[1, 2, 3], [0, 1, 0.5], "same", [1, 2.5, 4]],
    [[1, 2, 3], [0, 1, 0.5], "valid", [2.5]],
    [[1, 10], [1, 2, 3, 4], "same", [1, 12, 23, 34]],
    [[1, 10], [1, 2, 3, 4], "valid", [12, 23, 34]],
  ])("convolution of %j and %j, %s", (item, constant, mode, expected) => {
    expect(one(item, (s) => s.convolution(constant, mode))).toEqual(expected);
    expect(one([constant, item], (s) => s.tupleConvolution(mode))).toEqual(expected);
  });

  test("the function average works within an item, along any axes", () => {
    const [cube] = through(range(24), (s) => s.buffer(2, 3, 4));
    const { average } = streamFunctions;
    expect([average()(cube), average([2, 0])(cube)]).toEqual([11.5, [7.5, 11.5, 15.5]]);
    expect(average(1)(cube)[1]).toEqual([16, 17, 18, 19]);
    expect(() => average(3)(cube)).toThrow(failure("INVALID_ARGUMENT", /axes/));
  });

  test.each([1, 2, 3, 8, 12, 17, 64, 100])("fft of %i values equals the sum that defines it", (length) => {
    const random = new Random(length);
    const pairs = range(length).map(() => [random.normal(), random.normal()]);
    const byDefinition = (values) =>
      range(length).map((k) => {
        const turned = values.map(([re, im], j) => [
          Math.hypot(re, im),
          Math.atan2(im, re) - (2 * Math.PI * j * k) / length,
        ]);
        return [Math.cos, Math.sin].map((part) => turned.reduce((sum, [size, angle]) => sum + size * part(angle), 0));
      });
    const expected = byDefinition(pairs);
    expectClose(one(pairs, (s) => s.fft()).flat(), expected.flat(), 1e-10);
    expectClose(
      one(pairs, (s) => s.fft("abs")),
      expected.map((pair) => Math.hypot(...pair)),
      1e-10,
    );
    expectClose(
      one(pairs, (s) => s.fft("angle")),
      expected.map(([re, im]) => Math.atan2(im, re)),
      1e-9,
    );
    const real = pairs.map(([re]) => re);
    expectClose(one(real, (s) => s.fft()).flat(), byDefinition(real.map((re) => [re, 0])).flat(), 1e-10);
  });

  test("timestamps are the given ones, or the clock's", () => {
    const stream = new Results({ clock: () => 42 }).stream();
    const [both, times] = [stream.withTimestamps().saveAll("both"), stream.timestamps().saveAll("times")];
    stream.push(1, 16);
    stream.push(2);
    expect([both.fetch().flat(), times.fetch()]).toEqual([
      [1, 16, 2, 42],
      [16, 42],
    ]);
    const [first, second] = through([0, 0], (s) => s.timestamps());
    expect(first > 0 && second > first).toBe(true);
  });

  test.each([
    [(s) => s.buffer(2).add(s.buffer(3)), /one shape, but met \[2\] against \[3\]/],
    [(s) => s.map((n) => n > 0).average(), /booleanToInt/],
    [(s) => s.dotProduct([1]), /a vector/],
    [(s) => s.buffer(2).dotProduct([1]), /a vector of 1/],
    [(s) => s.buffer(3).tupleMultiply(), /a tuple of two/],
    [(s) => s.buffer(0), /whole number/],
    [(s) => s.buffer(), /needs a length/],
    [(s) => s.skip(-1), /whole number/],
    [(s) => s.histogram([[2, 1]]), /pairs/],
    [(s) => s.fft("power"), /normal, abs, angle/],
    [(s) => s.convolution([1], "circular"), /full, same, valid/],
    [(s) => s.map(() => "text"), /"text"/],
    [(s) => s.zip(new Results().stream()), /same Results/],
  ])("refuse what makes no sense (%#)", (build, message) => {
    expect(() => through(digits, build)).toThrow(failure("INVALID_ARGUMENT", message));
  });
});

describe("results", () => {
  test("can be read while the run goes on", async () => {
    const results = new Results();
    const stream = results.stream();
    const [latest, all] = [stream.save("latest"), stream.saveAll("all")];
    const seen = all.waitForValues(2).then(() => all.fetch(1));
    const never = latest.waitForValues(3);
    expect(latest.fetch()).toBeUndefined();
    for (const value of [5, 6]) stream.push(value);
    expect([await seen, latest.fetch(), latest.count]).toEqual([[6], 6, 2]);
    await expect(all.waitForValues(3, { timeoutMs: 1 })).rejects.toEqual(failure("TIMEOUT"));
    expect(() => stream.average()).toThrow(failure("INVALID_ARGUMENT", /before the first push/));
    expect(() => results.stream().save("all")).toThrow(failure("DUPLICATE_NAME"));
    expect(() => results.get("lattest")).toThrow(failure("UNKNOWN_NAME", /Did you mean "latest"/));
    results.finish();
    await expect(never).rejects.toEqual(failure("INVALID_ARGUMENT", /2 of 3 items, and the run has finished/));
    expect(() => stream.push(7)).toThrow(failure("INVALID_ARGUMENT", /finished/));
  });

  test("share nothing with the caller, and a branch that throws costs the others nothing", () => {
    const stream = new Results().stream();
    stream.map((item) => item.fill(0)).tupleDotProduct();
    const saved = stream.saveAll("all");
    const item = [1, 2];
    expect(() => stream.push(item)).toThrow(failure("INVALID_ARGUMENT"));
    item.fill(9);
    saved.fetch()[0].fill(8);
    expect(saved.fetch()).toEqual([[1, 2]]);
  });

  test("take constant memory unless all is saved", async () => {
    const stream = new Results().stream();
    const saved = stream.withTimestamps().skipLast(9).bufferAndSkip(3, 2).average().save("mean");
    stream.take(1).zip(stream).save("first");
    const item = range(500).map((n) => n + 0.5);
    await expectFlatMemory(() => stream.push(item));
    expect(saved.fetch()[2][0]).toEqual(item);
  });
});
