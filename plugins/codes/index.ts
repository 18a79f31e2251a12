import { z } from "zod";
import { definePlugin } from "../../core/extension/index.js";
import { Code, codes, matrixOption } from "../../core/qec/index.js";
import { bicycleOptions, bivariateBicycleCode } from "./bivariate-bicycle.js";
import { hypergraphProductCode } from "./hypergraph-product.js";
import { repetitionCode, steaneCode } from "./small-codes.js";
import { surfaceCode, toricCode } from "./surface-codes.js";

function distanceOptions(largest: number) {
  return z.object({ distance: z.int().min(2).max(largest).describe("The weight of its lightest logical error.") });
}

const schemas = {
  repetition: distanceOptions(100_000),
  steane: z.object({ distance: z.literal(3).optional().describe("It has no other.") }),
  surface: distanceOptions(501),
  toric: distanceOptions(501),
  "bivariate-bicycle": bicycleOptions,
  "hypergraph-product": z.object({
    first: matrixOption.describe("The parity checks of a classical code."),
    second: matrixOption.optional().describe("Those of another; the first again unless given."),
  }),
  css: z.object({
    parityX: matrixOption.describe("A row for each X stabilizer, and a column for each qubit."),
    parityZ: matrixOption.describe("The same for the Z stabilizers."),
  }),
};

export type BuiltInCodeOptions = { [Name in keyof typeof schemas]: z.input<(typeof schemas)[Name]> };

declare module "../../core/qec/codes/code.js" {
  interface CodeOptions extends BuiltInCodeOptions {}
}

export default definePlugin({
  name: "ketwork/codes",
  apiVersion: 1,
  provides: [
    codes.provide("repetition", {
      summary: "The repetition code, which guards against bit flips alone.",
      options: schemas.repetition,
      create: ({ distance }) => repetitionCode(distance),
    }),
    codes.provide("steane", { summary: "The [[7,1,3]] Steane code.", options: schemas.steane, create: steaneCode }),
    codes.provide("surface", {
      summary: "The rotated surface code, with a gate order that keeps its distance.",
      aliases: ["surface_code"],
      options: schemas.surface,
      create: ({ distance }) => surfaceCode(distance),
    }),
    codes.provide("toric", {
      summary: "Kitaev's toric code, with two logical qubits.",
      options: schemas.toric,
      create: ({ distance }) => toricCode(distance),
    }),
    codes.provide("bivariate-bicycle", {
      summary: "The [[144,12,12]] code and its family, with their seven-layer schedule.",
      options: schemas["bivariate-bicycle"],
      create: bivariateBicycleCode,
    }),
    codes.provide("hypergraph-product", {
      summary: "The hypergraph product of two classical codes.",
      options: schemas["hypergraph-product"],
      create: ({ first, second = first }) => hypergraphProductCode(first, second),
    }),
    codes.provide("css", {
      summary: "Any CSS code, from its two parity-check matrices.",
      options: schemas.css,
      create: (matrices) => new Code(matrices),
    }),
  ],
});
