import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseOperator } from "ketwork";
import { afterAll, describe, expect, it } from "vitest";
import { ketwork, projectRoot } from "../../support/cli.js";

const cwd = mkdtempSync(join(tmpdir(), "ketwork-"));
afterAll(() => rmSync(cwd, { recursive: true }));

const water = join(projectRoot, "examples/chemistry/water.xyz");
writeFileSync(join(cwd, "h3.xyz"), "3\n\nH 0 0 0\nH 0 0.2 0.9\nH 0 0 1.9\n");
writeFileSync(join(cwd, "one.nw"), "H S\n0.3 1\n");

function json(...args) {
  const { status, stdout, stderr } = ketwork([...args, "--json"], { cwd });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return JSON.parse(stdout);
}

describe("ketwork molecule", () => {
  it("reports energies, and writes files that give them back", () => {
    const files = ["--fcidump", "FCIDUMP", "--out", "h.txt"];
    const report = json("molecule", water, "--methods", "hf,MP2,casci", "--active", "4,4", ...files);
    expect(Object.keys(report.energies)).toEqual(["nuclearRepulsion", "hf", "mp2", "casci"]);
    expect(report).toMatchObject({ driver: "builtin", electrons: 4, qubits: 8 });
    expect(parseOperator(readFileSync(join(cwd, "h.txt"), "utf8")).numTerms).toBe(report.terms);
    expect(json("molecule", "FCIDUMP", "--methods=casci").energies.casci).toBeCloseTo(report.energies.casci, 9);
  });

  it("takes a basis file and a negative charge, and prints a table", () => {
    const { stdout } = ketwork(["molecule", "h3.xyz", "--basis", "one.nw", "--charge", "-1"], { cwd });
    expect(stdout).toMatch(/active electrons +4\nqubits +6\n.*\nHF +-\d\.\d{9}\n$/s);
  });

  it.each([
    [["molecule", "h3.xyz"], 2, /cannot have spin 0/],
    [["molecule", water, "--methods", "dft"], 2, /mp2, ccsd/],
    [["molecule", water, "--active", "4"], 2, /such as 4,4/],
    [["molecule", water, "--cycles", "1"], 1, /did not converge/],
    [["molecule", "none.xyz"], 1, /no such file/],
    [["vqe", water, "--pool", "uccsd"], 2, /--adapt/],
  ])("refuses %j", (args, status, message) => {
    expect(ketwork(args, { cwd })).toEqual({ status, stdout: "", stderr: expect.stringMatching(message) });
  });
});

describe("ketwork vqe", () => {
  it.each([
    [[]],
    [["--adapt"]],
    [["--adapt", "--pool", "uccgsd"]],
    [["--unrestricted", "--optimizer", "lbfgs", "--gradient", "central-difference", "--backend", "statevector"]],
  ])("reaches full CI for an open shell with %j", (flags) => {
    const { energy, energies, converged } = json("vqe", "h3.xyz", "--spin=1", "--methods=casci", ...flags);
    expect(converged).toBe(true);
    expect(energy).toBeCloseTo(energies.casci, 5);
  });

  it("uses UCCSD, and draws its progress", () => {
    expect(json("vqe", water, "--active", "2,2", "--plot", "vqe.svg").parameters).toHaveLength(3);
    expect(readFileSync(join(cwd, "vqe.svg"), "utf8")).toContain("energy (hartree)");
  });
});
