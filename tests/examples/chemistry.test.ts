import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { node } from "../support/cli.js";

function outputOf(name, ...args) {
  const { status, stdout, stderr } = node(["--import", "tsx", `examples/chemistry/${name}.ts`, ...args]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return stdout;
}

test("the molecule example prints H2's energies and its 15 terms", () => {
  expect(outputOf("molecule")).toMatch(/hf: -1\.116326\ncasci: -1\.137176\n(.*\n){15}$/);
});

test("every ansatz of the ground-state example reaches full CI", () => {
  expect(outputOf("ground-state")).toMatch(/^(.*: -1\.137176\n){6}$/);
});

test("each choice of orbitals in the active-space example is lower than the last", () => {
  const [hf, natural, casscf] = outputOf("active-space")
    .match(/-\d+\.\d/g)
    .map(Number);
  expect(natural).toBeLessThan(hf);
  expect(casscf).toBeLessThan(natural);
});

test("the dissociation example follows full CI, and draws its curves", () => {
  const folder = mkdtempSync(join(tmpdir(), "ketwork-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  expect(outputOf("dissociation", join(folder, "curves.svg"))).toMatch(/within 0\.\d+ millihartree/);
  expect(readFileSync(join(folder, "curves.svg"), "utf8")).toContain("VQE, UCCSD");
});
