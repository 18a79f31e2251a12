import { Tensor } from "ketwork";
import { gateSplit, gateSplitAsync, tensorQr, tensorQrAsync, tensorSvd, tensorSvdAsync } from "ketwork/tensornet";
import { describe, expect, test } from "vitest";
import { Random } from "../../../../core/math/random.js";
import { digitsOf, randomTensor, range, sizeOf } from "../../../support/dense-modes.js";
import { expectClose } from "../../../support/expectations.js";
import { failure } from "../../../support/failure.js";

/** A naive einsum, in complex numbers. A `*` after a term conjugates its operand. */
function einsum(expression, ...tensors) {
  const [inputs, [output]] = expression.split("->").map((side) => side.split(","));
  const terms = inputs.map((term) => [...term.replace("*", "")]);
  const extents = new Map(terms.flatMap((term, n) => term.map((label, axis) => [label, tensors[n].shape[axis]])));
  const [labels, sizes] = [[...extents.keys()], [...extents.values()]];
  const result = Tensor.complex([...output].map((label) => extents.get(label)));
  for (const index of range(sizeOf(sizes))) {
    const digits = digitsOf(index, sizes);
    const place = (term) => [...term].map((label) => digits[labels.indexOf(label)]);
    let [re, im] = [1, 0];
    for (const [n, term] of terms.entries()) {
      const value = tensors[n].at(place(term));
      const [a, b] = [value.re ?? value, (value.im ?? 0) * (inputs[n].endsWith("*") ? -1 : 1)];
      [re, im] = [re * a - im * b, re * b + im * a];
    }
    const before = result.at(place(output));
    result.set(place(output), { re: before.re + re, im: before.im + im });
  }
  return result.data;
}

const identity = (size) => range(size * size).flatMap((at) => [Number(at % (size + 1) === 0), 0]);
const vector = (values) => Tensor.real([values.length], values);
const diagonal = (values) =>
  Tensor.real(
    [4, 4],
    range(16).map((at) => (at % 5 ? 0 : values[at / 5])),
  );

describe.each(["real", "complex"])("a %s tensor", (kind) => {
  const tensor = randomTensor(new Random(1), [2, 3, 1, 4], kind);
  const whole = einsum("abcd->abcd", tensor);

  test.each(["dxa,cxb", "xb,dacx", "x,abcdx", "cbdax,x"])("splits into %s", (outputs) => {
    const [left, right] = outputs.split(",");
    const { q, r } = tensorQr(`abcd->${outputs}`, tensor);
    expect(q.kind).toBe(kind);
    expectClose(einsum(`${outputs}->abcd`, q, r), whole);
    expectClose(einsum(`${left}*,${left.replace("x", "y")}->xy`, q, q), identity(q.shape[left.indexOf("x")]));

    const { u, values, v, discardedWeight } = tensorSvd(`abcd->${outputs}`, tensor);
    expectClose(einsum(`${outputs},x->abcd`, u, v, vector(values)), whole);
    expectClose(einsum(`${right}*,${right.replace("x", "y")}->xy`, v, v), identity(values.length));
    expect(discardedWeight).toBe(0);
  });

  test.each([
    ["left", 2],
    ["right", 0],
    ["both", 1],
  ])("absorbs its values: %s", (absorb, power) => {
    const { u, values, v } = tensorSvd("abcd->axb,xcd", tensor, { absorb });
    expectClose(einsum("axb,xcd->abcd", u, v), whole);
    expectClose(
      einsum("axb*,axb->x", u, u),
      [...values].flatMap((value) => [value ** power, 0]),
      1e-11,
    );
  });

  test("loses just the weight that it reports", () => {
    const { u, v, discardedWeight } = tensorSvd("abcd->abx,xcd", tensor, { maxBond: 2, absorb: "left" });
    const error = einsum("abx,xcd->abcd", u, v).map((part, at) => part - whole[at]);
    expect((Math.hypot(...error) / Math.hypot(...whole)) ** 2).toBeCloseTo(discardedWeight, 12);
  });
});

test.each([
  [{}, [4, 2, 1, 0]],
  [{ cutoff: 0 }, [4, 2, 1]],
  [{ maxBond: 2 }, [4, 2]],
  [{ absoluteCutoff: 1.5 }, [4, 2]],
  [{ absoluteCutoff: 9 }, [4]],
  [{ relativeCutoff: 0.2 }, [4, 2, 1]],
  [{ cutoff: 0.2 }, [4, 2]],
  [{ cutoff: 0.25, maxBond: 3 }, [4]],
  [{ maxBond: 2, normalization: "l1" }, [2 / 3, 1 / 3]],
  [{ maxBond: 2, normalization: "l2" }, [2 / Math.sqrt(5), 1 / Math.sqrt(5)]],
  [{ maxBond: 2, normalization: "max" }, [1, 0.5]],
])("the values 4, 2, 1, 0 under %j", (options, expected) => {
  expectClose(tensorSvd("ab->ax,xb", diagonal([1, -4, 0, 2]), options).values, expected);
});

test("zero, degenerate and tiny tensors split with no NaN", () => {
  const options = { cutoff: 0.3, normalization: "l2", absorb: "both" };
  const zero = tensorSvd("ab->ax,xb", diagonal([0, 0, 0, 0]), options);
  expect([[...zero.values], zero.discardedWeight, zero.u.data.some(Number.isNaN)]).toEqual([[0], 0, false]);
  const tiny = tensorSvd("ab->ax,xb", diagonal([1e-160, 1e-160, 1e-160, 1e-160]), options);
  expectClose([...tiny.values, tiny.discardedWeight], [...range(3).map(() => 3 ** -0.5), 0.25]);
});

test("single precision stays single, and labels may be numbers", () => {
  const tensor = Tensor.real([2, 2], Float32Array.of(3, 0, 0, 5));
  const { u, values } = tensorSvd(
    {
      inputs: [[7, 8]],
      outputs: [
        [7, 0],
        [8, 0],
      ],
    },
    tensor,
  );
  expect([u.data.constructor, [...values]]).toEqual([Float32Array, [5, 3]]);
});

describe.each([
  [1, 1],
  [9, 1],
  [9, 8],
])("a gate split with outer bonds of %i and %i", (left, right) => {
  const random = new Random(left + right);
  const operands = [
    randomTensor(random, [left, 2, 2]),
    randomTensor(random, [3, 2, right], "real"),
    randomTensor(random, [2, 3, 2, 3]),
  ];
  const pair = Tensor.complex([left, 2, 3, right], einsum("ipc,qcj,rspq->irsj", ...operands));

  test("multiplies back to the gate on the pair", () => {
    const { u, v } = gateSplit("ipc,qcj,rspq->ric,jcs", operands, { absorb: "right" });
    expectClose(einsum("ric,jcs->irsj", u, v), pair.data, 1e-11);
  });

  test("truncates as the SVD of the pair does", () => {
    const split = gateSplit("ipc,qcj,rspq->irx,xsj", operands, { maxBond: 2 });
    const direct = tensorSvd("irsj->irx,xsj", pair, { maxBond: 2 });
    expectClose([...split.values, split.discardedWeight], [...direct.values, direct.discardedWeight], 1e-11);
  });

  test("is the same in the Async forms", async () => {
    const expression = "ipc,qcj,rspq->irx,xsj";
    expect(await gateSplitAsync(expression, operands)).toEqual(gateSplit(expression, operands));
    expect(await tensorQrAsync("irsj->sx,xirj", pair)).toEqual(tensorQr("irsj->sx,xirj", pair));
    expect(await tensorSvdAsync("irsj->sx,xirj", pair)).toEqual(tensorSvd("irsj->sx,xirj", pair));
    await expect(gateSplitAsync(expression, operands, { signal: AbortSignal.abort() })).rejects.toEqual(
      failure("ABORTED"),
    );
  });
});

const matrix = Tensor.real([2, 3]);

test.each([
  [() => tensorQr("ab", matrix), /ijk->ix,xjk/],
  [() => tensorQr("ab->ab", matrix), /2 after/],
  [() => tensorQr("ab->a,b", matrix), /both outputs share, but got 0/],
  [() => tensorQr("ab->ax,x", matrix), /"b" is not/],
  [() => tensorQr("ab->axc,xb", matrix), /"c" is not/],
  [() => tensorQr("aa->ax,xa", matrix), /"a" twice/],
  [() => tensorQr("abc->ax,xbc", matrix), /3 labels for operand 0, which has 2/],
  [() => tensorQr("a...->ax,x...", matrix), /no "..."/],
  [() => tensorSvd("ab->ax,xb", Tensor.real([0, 2])), /no elements/],
  [() => tensorSvd("ab->ax,xb", Tensor.real([1, 1], [Number.NaN])), /finite/],
  [
    () => gateSplit("ab,bc,cd->ax,xd", [matrix, matrix, matrix]),
    /"b" with the extents 3 on operand 0 and 2 on operand 1/,
  ],
])("bad input %# is refused", (call, message) => expect(call).toThrow(failure("INVALID_ARGUMENT", message)));
