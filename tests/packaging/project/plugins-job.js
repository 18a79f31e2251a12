// Runs in a project that has installed the package and both example plugins, and uses them by name.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { discoverPlugins, kernel, numAvailableGpus, op } from "ketwork";
import { getDecoder } from "ketwork/qec";
import { vqe } from "ketwork/solvers";
import { decoderConformance, optimizerConformance } from "ketwork/testing";

const ketwork = (call) => JSON.parse(execFileSync("node_modules/.bin/ketwork", [...call.split(" "), "--json"]));

const names = (await discoverPlugins()).map(({ name }) => name);
assert.deepEqual(names, ["ketwork-plugin-cma-es", "ketwork-plugin-union-find"]);
for (const { run } of [...optimizerConformance("cma-es"), ...decoderConformance("union-find")]) await run();

const turn = kernel((k, [angle]) => k.ry(angle, k.qubit()));
const { energy } = await vqe(turn, op`3 X0 + 4 Z0`, { initialParameters: [1], optimizer: "cma-es", seed: 1 });
assert.ok(Math.abs(energy + 5) < 1e-8);

const [small, large] = ketwork("qec memory --code surface --distance 3,5 --noise 0.002 --decoder union-find --seed 1");
assert.equal(large.decoder, "union-find");
assert.ok(large.interval[1] < small.interval[0]);

const hydrogen = ketwork("vqe hydrogen.xyz --methods casci --optimizer cma-es --option population=10 --seed 1");
assert.ok(Math.abs(hydrogen.energy - hydrogen.energies.casci) < 1e-7);

// With nvcc the kernel is in the addon, and then only the lack of a GPU may stand in its way.
const hasNvcc = process.env.KETWORK_CUDA !== "off" && spawnSync("nvcc", ["--version"]).status === 0;
if (numAvailableGpus() === 0) {
  const refusal = hasNvcc ? /cannot use a GPU: (?!the addon was built without nvcc)/ : /cannot use a GPU/;
  assert.throws(() => getDecoder("union-find", [[1]], { device: "cuda" }), refusal);
}

console.log(`Both example plugins work by name, and the decoder was built ${hasNvcc ? "with" : "without"} CUDA.`);
