import { join } from "node:path";
import { expect, test } from "vitest";
import { node, runModule } from "../support/cli.js";
import { copyOfKetwork, temporaryProject } from "../support/project.js";

// The package as it lands on a platform that it has no addon for, with install scripts off.
const project = temporaryProject([]);
const installed = copyOfKetwork(join(project.cwd, "node_modules/ketwork"));
const CURE = /CMake and a C\+\+20 compiler, then run `npm rebuild ketwork --ignore-scripts=false`/;

test("what needs no addon works, and what needs one says how to get it", () => {
  const { stdout } = runModule(
    `import { op, parseQasm, sample } from "ketwork";
     import { createMolecule } from "ketwork/chemistry";
     import { evolve } from "ketwork/dynamics";
     import { createSampler, getDecoder, parseStim } from "ketwork/qec";
     console.log(op\`Z0 X0\`.toString());
     const calls = [
       () => sample(parseQasm("qubit q; t q;")),
       () => getDecoder("matching", [[1]]),
       () => createSampler(parseStim("M 0")),
       () => createMolecule([["He", [0, 0, 0]]]),
       () => evolve(op\`X0\`, { dimensions: [2], schedule: [0, 1], initialState: "zero" }),
     ];
     for (const call of calls) await (async () => call())().catch((error) => console.log(error.code, error.message));`,
    project,
  );
  const [product, ...failures] = stdout.trim().split("\n");
  expect(product).toBe("1i Y0");
  expect(failures).toHaveLength(5);
  for (const failure of failures) expect(failure).toMatch(new RegExp(`^UNAVAILABLE .*${CURE.source}`));
});

test("doctor fails with the same cure", () => {
  const { status, stdout, stderr } = node([join(installed, "dist/cli/main.js"), "doctor"], project);
  expect([status, stdout, stderr]).toEqual([
    1,
    expect.stringMatching(/^addon +unavailable/m),
    expect.stringMatching(CURE),
  ]);
});

test("installing with no compiler says what to install", () => {
  const env = { PATH: join(project.cwd, "no-tools") };
  const { status, stderr } = node([join(installed, "scripts/install.js")], { ...project, env });
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/needs CMake 3\.21 or later and a C\+\+20 compiler.*apt-get/),
  ]);
  expect(stderr).not.toMatch(/^\s+at /m);
});
