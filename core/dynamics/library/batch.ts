import { KetworkError, showValue } from "../../extension/index.js";
import { isIndex } from "../../math/integers.js";

/** A size of 1 fits any batch. */
export function commonBatchSize(sizes: readonly number[]): number {
  const size = sizes.find((other) => other !== 1) ?? 1;
  if (size > 0 && sizes.every((other) => other === 1 || other === size)) return size;
  const message = `The batch sizes ${sizes.map(showValue).join(", ")} do not fit together. Each must be 1 or the same.`;
  throw new KetworkError("INVALID_ARGUMENT", message);
}

export function checkMember(member: number, batchSize: number): number {
  if (isIndex(member, batchSize)) return member;
  throw new KetworkError("INVALID_ARGUMENT", `A batch of ${batchSize} has no member ${showValue(member)}.`);
}
