import { expect } from "vitest";

/** Matches a KetworkError, in `toThrow` or `toEqual`. */
export function failure(code, message = /./) {
  return expect.objectContaining({ name: "KetworkError", code, message: expect.stringMatching(message) });
}
