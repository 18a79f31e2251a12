// Runs in a project that has installed the package. The argument is the folder that the addon must come from.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { relative, sep } from "node:path";
import { getState, parseQasm } from "ketwork";

const installed = "node_modules/ketwork";
const ketwork = (...args) => JSON.parse(execFileSync("node_modules/.bin/ketwork", [...args, "--json"]));

const [addonFolder] = relative(installed, ketwork("doctor").native.path).split(sep);
assert.equal(addonFolder, process.argv[2]);

const files = readdirSync(installed, { recursive: true });
assert.deepEqual(
  files.filter((file) => /^tests\b|-test\.node$/.test(file)),
  [],
);

const { exports } = JSON.parse(readFileSync(`${installed}/package.json`, "utf8"));
for (const entry of Object.keys(exports).filter((name) => !name.endsWith(".json"))) {
  assert.notDeepEqual(Object.keys(await import(`ketwork${entry.slice(1)}`)), []);
}

// Four rounds of Grover's search among 32 items find the marked one with probability sin^2(9 asin(1 / sqrt 32)).
const success = Math.sin(9 * Math.asin(32 ** -0.5)) ** 2;
const { backend, counts } = ketwork("run", "grover.qasm", "--shots", "10000", "--seed", "1");
assert.equal(backend, "statevector");
assert.ok(Math.abs(counts["10110"] / 10000 - success) < 0.002);

const unmeasured = readFileSync("grover.qasm", "utf8").replace(/^.*measure.*$/m, "");
const { re, im } = getState(parseQasm(unmeasured)).amplitude("10110");
assert.ok(Math.abs(re ** 2 + im ** 2 - success) < 1e-12);

console.log(`The main job ran on the addon in ${addonFolder}/.`);
