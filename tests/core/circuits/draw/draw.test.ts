import { draw } from "ketwork";
import { expect, test } from "vitest";
import { version3 } from "../../../support/qasm.js";

test("packs gates to the left, and crosses the wires between a control and its target", () => {
  const circuit = version3("qubit[3] q; h q[0]; rx(pi/2) q[2]; negctrl @ x q[0], q[2]; swap q[0], q[1];");
  expect(draw(circuit).split("\n")).toEqual([
    "q0: ────┤h├─────○──╳──",
    "                │  │",
    "q1: ────────────┼──╳──",
    "                │",
    "q2: ─┤rx(π/2)├──⊕─────",
  ]);
});

test("marks where a condition begins and ends", () => {
  expect(draw(version3("qubit q; bit c; c = measure q; if (!c) x q;")).split("\n")).toEqual([
    "                  if !c[0]        end",
    "q0: ─┤mz → c[0]├──────╫──────┤x├───╫───",
  ]);
});

test("continues below at the given width, and loses no gate", () => {
  const circuit = version3("qubit q; for int i in [1:50] h q;");
  const text = draw(circuit, { width: 40 });
  expect(Math.max(...text.split("\n").map((line) => line.length))).toBeLessThanOrEqual(40);
  expect(text.match(/┤h├/g)).toHaveLength(50);
  expect(draw(circuit, { width: Infinity })).not.toContain("\n");
});
