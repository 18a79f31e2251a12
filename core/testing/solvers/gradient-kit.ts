import { z } from "zod";
import { type BackendChoice, type Builder, kernel } from "../../circuits/index.js";
import { checkOptions, type Runtime, runtimeOption } from "../../extension/index.js";
import { parseOperator } from "../../operators/index.js";
import { type GradientChoice, observeGradient } from "../../solvers/index.js";
import { assertAllClose } from "../assertions.js";
import { type ConformanceCheck, check } from "../check.js";

export interface GradientConformanceOptions {
  /** The largest error in a derivative; 1e-9 by default. */
  readonly tolerance?: number;
  readonly backend?: BackendChoice;
  readonly runtime?: Runtime;
}

const schema = z.object({
  tolerance: z.number().positive().default(1e-9),
  backend: z.custom<BackendChoice>().optional(),
  runtime: runtimeOption,
});

interface Case {
  readonly name: string;
  /** On qubits 0, 1 and 2. */
  gates(k: Builder, parameters: number[]): void;
  readonly hamiltonian: string;
  /** The expectation, and its derivatives by `a` and `b`. */
  readonly expected: readonly number[];
}

const { cos, sin } = Math;
const [a, b] = [0.3, -1.1];

const CASES: readonly Case[] = [
  {
    name: "a shared and a scaled parameter",
    gates(k, [x, y]) {
      k.rx(x, 0);
      k.rx(x, 0);
      k.ry(-2.5 * y, 1);
    },
    hamiltonian: "5 + Z0 + 0.5 X1",
    expected: [5 + cos(2 * a) - 0.5 * sin(2.5 * b), -2 * sin(2 * a), -1.25 * cos(2.5 * b)],
  },
  {
    name: "an angle that is not linear",
    gates: (k, [x, y]) => k.rx(x * y + y * y, 2),
    hamiltonian: "Y2",
    expected: [-sin(a * b + b * b), -b * cos(a * b + b * b), -(a + 2 * b) * cos(a * b + b * b)],
  },
  {
    name: "a controlled rotation",
    gates(k, [x, y]) {
      k.ry(x, 0);
      k.crx(y, 0, 1);
    },
    hamiltonian: "X0",
    expected: [sin(a) * cos(b / 2), cos(a) * cos(b / 2), (-sin(a) * sin(b / 2)) / 2],
  },
  {
    name: "the angles of u",
    gates: (k, [x, y]) => k.u(x, y, 0.4 * x, 1),
    hamiltonian: "Y1",
    expected: [sin(a) * sin(b), cos(a) * sin(b), sin(a) * cos(b)],
  },
  {
    name: "a Pauli rotation and a controlled global phase",
    gates(k, [x, y]) {
      k.expPauli(x, [2, 1], "XY");
      k.h(0);
      k.control(0, () => k.gphase(y));
    },
    hamiltonian: "Z2 + Y0",
    expected: [cos(2 * a) + sin(b), -2 * sin(2 * a), cos(b)],
  },
  {
    name: "an excitation on a state that it only partly moves",
    gates(k, [x, y]) {
      k.ry(x, 0);
      k.x(1);
      k.excitation(y, [0, 1, 2], "1Z0");
    },
    hamiltonian: "X2",
    expected: [-sin(a) * sin(b), -cos(a) * sin(b), -sin(a) * cos(b)],
  },
];

export function gradientConformance(
  gradient: GradientChoice,
  options?: GradientConformanceOptions,
): ConformanceCheck[] {
  const { tolerance, ...execution } = checkOptions(schema, options, "gradientConformance");
  return CASES.map(({ name, gates, hamiltonian, expected }) =>
    check(`differentiates ${name}`, async () => {
      const ansatz = kernel((k, parameters: number[]) => {
        k.qubits(3);
        gates(k, parameters);
      });
      const found = await observeGradient(ansatz, parseOperator(hamiltonian), [a, b], { gradient, ...execution });
      assertAllClose(
        [found.expectation, ...found.gradient],
        expected,
        tolerance,
        "the expectation and its derivatives",
      );
    }),
  );
}
