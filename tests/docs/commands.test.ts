// The shell sessions of the manual. They run in order in one folder, so that one can read what another wrote.
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { memoryCircuit } from "ketwork/qec";
import { expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { ketwork, projectRoot } from "../support/cli.js";
import { temporaryProject } from "../support/project.js";
import { blocks, captures, read } from "./blocks.js";

const { cwd, write } = temporaryProject();
symlinkSync(join(projectRoot, "examples"), join(cwd, "examples"), "junction");
write("circuit.qasm", read("examples/circuits/grover.qasm"));
write("ansatz.qasm", "input float theta; qubit[2] q; ry(theta) q[0];");
write("memory.stim", `${memoryCircuit({ name: "repetition", distance: 3 }, { rounds: 2, noise: 0.001 })}`);
write("my-plugin.js", read("tests/cli/fixtures/plugin.js"));

const sessions = blocks.filter(({ language }) => language === "sh");
const lines = sessions.flatMap(({ code }) => code.replaceAll("\\\n", "").split("\n"));
const calls = lines.flatMap((line) => captures(line, /^(?:npx )?ketwork ([^#]*[^#\s])/g));
const wordsOf = (call) => call.match(/"[^"]*"|'[^']*'|\S+/g).map((word) => word.replace(/^(["'])(.*)\1$/, "$2"));

/** A server would not end; it has tests of its own. */
const finite = calls.filter((call) => !call.startsWith("qec serve"));

test.each(finite)("ketwork %s", (call) => {
  expect(ketwork(wordsOf(call), { cwd })).toMatchObject({ status: 0, stderr: "" });
});

test("every script that npm is asked to run exists", () => {
  const scripts = lines.flatMap((line) => captures(line, /^npm run ([\w:-]+)/g));
  expect(Object.keys(manifest.scripts)).toEqual(expect.arrayContaining(scripts));
});
