import { z } from "zod";
import { KetworkError, showValue } from "../../core/extension/index.js";
import { range } from "../../core/math/index.js";
import type { Code } from "../../core/qec/index.js";
import { codeOfLayout } from "./css-layout.js";

interface Bicycle {
  /** The orders of x and of y. */
  readonly l: number;
  readonly m: number;
  readonly a: string;
  readonly b: string;
  readonly distance?: number;
}

/**
 * From Bravyi et al., arXiv:2308.07915, by number of qubits. For the last two it gives only a bound on the distance.
 */
const FAMILY: Readonly<Record<number, Bicycle>> = {
  72: { l: 6, m: 6, a: "x^3 + y + y^2", b: "y^3 + x + x^2", distance: 6 },
  90: { l: 15, m: 3, a: "x^9 + y + y^2", b: "1 + x^2 + x^7", distance: 10 },
  108: { l: 9, m: 6, a: "x^3 + y + y^2", b: "y^3 + x + x^2", distance: 10 },
  144: { l: 12, m: 6, a: "x^3 + y + y^2", b: "y^3 + x + x^2", distance: 12 },
  288: { l: 12, m: 12, a: "x^3 + y^2 + y^7", b: "y^3 + x + x^2", distance: 18 },
  360: { l: 30, m: 6, a: "x^9 + y + y^2", b: "y^3 + x^25 + x^26" },
  756: { l: 21, m: 18, a: "x^3 + y^10 + y^17", b: "y^5 + x^3 + x^19" },
};

/** That paper's order of gates, as indices into a check's six qubits. */
const X_ORDER = [undefined, 1, 4, 3, 5, 0, 2];
const Z_ORDER = [3, 5, 0, 1, 2, 4, undefined];

export const bicycleOptions = z.object({
  numQubits: z
    .literal([72, 90, 108, 144, 288, 360, 756])
    .optional()
    .describe("Picks a published code; 144 by default."),
  distance: z.literal([6, 10, 12, 18]).optional().describe("Picks the smallest published code of this distance."),
  l: z.int().min(1).max(1000).optional().describe("The order of x, for a code of your own."),
  m: z.int().min(1).max(1000).optional().describe("The order of y."),
  a: z.string().optional().describe('A polynomial, like "x^3 + y + y^2".'),
  b: z.string().optional().describe("The other polynomial."),
});

function choose({ numQubits, distance, l, m, a, b }: z.output<typeof bicycleOptions>): Bicycle {
  const numOwn = [l, m, a, b].filter((value) => value !== undefined).length;
  if (numOwn === 4 && l && m && a && b && !numQubits && !distance) return { l, m, a, b };
  const published = numQubits || !distance ? [FAMILY[numQubits ?? 144]] : Object.values(FAMILY);
  const found = published.find((bicycle) => !distance || bicycle.distance === distance);
  if (found && numOwn === 0) return found;
  throw new KetworkError("INVALID_OPTION", "Give either numQubits, or distance, or all of l, m, a and b.");
}

/** The powers of x and y in each term. */
function parsePolynomial(text: string, { l, m }: Bicycle): (readonly [number, number])[] {
  const terms = text.split("+").map((term) => {
    const match = /^(?:1|(?=.)(x(?:\^(\d{1,9}))?)?\*?(y(?:\^(\d{1,9}))?)?)$/.exec(term.replaceAll(" ", ""));
    if (!match) {
      throw new KetworkError(
        "INVALID_OPTION",
        `Expected a polynomial like "1 + x^2 + x y^3", but got ${showValue(text)}.`,
      );
    }
    const [, x, xPower = 1, y, yPower = 1] = match;
    return [x ? Number(xPower) % l : 0, y ? Number(yPower) % m : 0] as const;
  });
  if (new Set(terms.map(String)).size === terms.length) return terms;
  throw new KetworkError("INVALID_OPTION", `Two terms of ${showValue(text)} are equal, since x^${l} = y^${m} = 1.`);
}

/** The X checks are [A | B] and the Z checks [Bᵀ | Aᵀ], where x and y shift an l by m torus. */
export function bivariateBicycleCode(options: z.output<typeof bicycleOptions>): Code {
  const bicycle = choose(options);
  const { l, m, distance } = bicycle;
  const [a, b] = [parsePolynomial(bicycle.a, bicycle), parsePolynomial(bicycle.b, bicycle)];
  const isScheduled = a.length === 3 && b.length === 3;
  const checksOf = (halves: (typeof a)[], sign: number, order: typeof X_ORDER) =>
    range(l * m).map((cell) => {
      const [row, column] = [Math.floor(cell / m) + l, (cell % m) + m];
      const qubits = halves.flatMap((terms, half) =>
        terms.map(([x, y]) => half * l * m + ((row + sign * x) % l) * m + ((column + sign * y) % m)),
      );
      return isScheduled ? order.map((index) => (index === undefined ? undefined : qubits[index])) : qubits;
    });
  const [x, z] = [checksOf([a, b], 1, X_ORDER), checksOf([b, a], -1, Z_ORDER)];
  return codeOfLayout({ numQubits: 2 * l * m, distance, x, z, isScheduled });
}
