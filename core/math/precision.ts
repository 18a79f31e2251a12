import { z } from "zod";

export type Precision = "single" | "double";

export const precisionOption = z.enum(["single", "double"]);

export function bytesPerComplex(precision: Precision): number {
  return precision === "single" ? 8 : 16;
}
