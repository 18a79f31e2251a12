import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chemistryDrivers, createMolecule } from "ketwork/chemistry";
import { chemistryDriverConformance } from "ketwork/testing";
import { afterAll, afterEach, describe, expect, it, vi } from "vitest";
import { PyscfDriver } from "../../../plugins/chemistry-drivers/pyscf/pyscf-driver.js";
import { ketwork } from "../../support/cli.js";
import { failure } from "../../support/failure.js";
import { expectPyscfEnergies } from "./agreement.js";
import { chain, water } from "./molecules.js";

const { available, reason } = chemistryDrivers.describe("pyscf");
if (!available) process.stderr.write(`Skipping the tests that need PySCF: ${reason}\n`);

describe.runIf(available)("the pyscf driver", () => {
  for (const { name, run } of chemistryDriverConformance("RESTPySCFDriver")) it(name, run);

  it("finds the same energies with symmetry", () =>
    expectPyscfEnergies("carbon monoxide", { driver: "pyscf", symmetry: true }));

  it("knows more basis sets, and says which it does not", async () => {
    expect((await createMolecule(chain(2, 0.7), { driver: "pyscf", basis: "cc-pvtz" })).nOrbitals).toBe(28);
    await expect(createMolecule(water, { driver: "pyscf", basis: "nonsense" })).rejects.toEqual(
      failure("UNKNOWN_NAME"),
    );
  });
});

describe("the pyscf driver with a mock Python", () => {
  const folder = mkdtempSync(join(tmpdir(), "ketwork-"));
  const requestFile = join(folder, "request.json");
  afterAll(() => rmSync(folder, { recursive: true }));
  afterEach(() => vi.unstubAllEnvs());

  /** The mock saves its input, and then runs `body`. */
  function mockPython(body) {
    const path = join(folder, "python.cjs");
    const save = `const fs = require("fs"); fs.writeFileSync(${JSON.stringify(requestFile)}, fs.readFileSync(0));`;
    writeFileSync(path, `#!${process.execPath}\n${save}\n${body}`, { mode: 0o755 });
    vi.stubEnv("KETWORK_PYTHON", path);
    return path;
  }
  const replying = (reply) => `console.log("a greeting"); console.log(${JSON.stringify(JSON.stringify(reply))});`;
  const solve = (options) => createMolecule([["he", [0, 0, 1]]], { driver: new PyscfDriver(), ...options });
  const encoded = (value) => [Buffer.from(Float64Array.of(value).buffer).toString("base64")];

  it("sends the problem as JSON, and reads the answer", async () => {
    const energies = { nuclearRepulsion: 0, hf: -3 };
    mockPython(replying({ energies, nOrbitals: 1, coreEnergy: 0.5, oneBody: encoded(-2), twoBody: encoded(1) }));
    const molecule = await solve({ basis: "cc-pvtz", symmetry: true, cycles: 7 });
    expect(molecule.energies).toEqual(energies);
    expect([molecule.hpq.at([1, 1]), molecule.hpqrs.at([0, 1, 1, 0]), molecule.coreEnergy]).toEqual([-2, 0.5, 0.5]);
    const atoms = [{ symbol: "He", atomicNumber: 2, position: [0, 0, 1] }];
    const request = JSON.parse(readFileSync(requestFile, "utf8"));
    expect(request).toMatchObject({ atoms, basis: "cc-pvtz", symmetry: true, cycles: 7 });
  });

  it.each([
    [replying({ code: "NOT_CONVERGED", message: "No luck." }), "NOT_CONVERGED", /No luck/],
    [replying({ energies: {} }), "PLUGIN_FAILED", /no readable answer/],
    ['console.error("Traceback\\nMemoryError"); process.exit(3);', "PLUGIN_FAILED", /ended with 3: MemoryError/],
  ])("reports a failure (%#)", async (body, code, message) => {
    mockPython(body);
    await expect(solve()).rejects.toEqual(failure(code, message));
  });

  it("ends the process when the job is aborted", async () => {
    mockPython("setInterval(() => {}, 1000);");
    await expect(solve({ signal: AbortSignal.timeout(200) })).rejects.toEqual(failure("ABORTED"));
  });

  it("passes no text but a name as a basis set", async () => {
    await expect(solve({ basis: "He S\n1/2 1" })).rejects.toEqual(failure("INVALID_OPTION", /parseBasis/));
  });

  it("is unavailable, with the reason, without PySCF or without Python", () => {
    const args = ["molecule", "examples/chemistry/water.xyz", "--driver", "pyscf"];
    expect(ketwork(args, { env: { KETWORK_PYTHON: mockPython("process.exit(1);") } }).stderr).toMatch(/has no PySCF/);
    expect(ketwork(args, { env: { KETWORK_PYTHON: join(folder, "none") } }).stderr).toMatch(/cannot be run/);
  });
});
