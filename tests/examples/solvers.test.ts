import { expect, test } from "vitest";
import { node } from "../support/cli.js";

test.each([
  ["vqe", /^(.*: -1\.74886\n){4}$/],
  ["vqe-shots", /gradient, X0 X1: \{.*exact energy there: -1\.7\d\n$/s],
  ["library-optimizer", /^iteration: .*energy: -1\.74886\n$/s],
  ["adapt-vqe", /^(ADAPT with .*: -1\.00000\n( {2}θ.*\n)+){3}UCCSD: -1\.00000\nUCCGSD: -1\.00000\n$/],
  ["qaoa", /best cut: 8\.5, /],
])("examples/solvers/%s.ts prints the right answer", (name, expected) => {
  const { status, stdout, stderr } = node(["--import", "tsx", `examples/solvers/${name}.ts`]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout).toMatch(expected);
});
