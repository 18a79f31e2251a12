import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { node, projectRoot } from "../support/cli.js";
import { temporaryProject, tool, tsc } from "../support/project.js";

const { cwd, write } = temporaryProject(["ketwork", "vitest", "@types/node"]);

// One program for every loader. Its plugin is a decorated class, which is where they differ.
const plugin = join(projectRoot, "examples/plugins/cma-es");
cpSync(join(plugin, "src"), join(cwd, "src/plugin"), { recursive: true });
write("tsconfig.json", readFileSync(join(plugin, "tsconfig.json"), "utf8"));
write(
  "src/job.ts",
  `import { kernel, op, sampleAsync, use } from "ketwork";
   import { vqe } from "ketwork/solvers";
   import plugin from "./plugin/index.js";

   export async function job(): Promise<string> {
     use(plugin);
     const turn = kernel((k, [angle]: number[]) => k.ry(angle, k.qubit()));
     const optimizer = { name: "cma-es", population: 6 } as const;
     const found = await vqe(turn, op\`3 X0 + 4 Z0\`, { initialParameters: [1], optimizer, seed: 1 });
     const counts = await sampleAsync(turn([Math.PI]), { shots: 7 });
     return [found.optimizer, found.energy.toFixed(6), counts.count("1")].join(" ");
   }`,
);
write("src/main.ts", 'import { job } from "./job.js";\njob().then(console.log);');
const ANSWER = "cma-es -5.000000 7";
const success = { status: 0, stdout: `${ANSWER}\n`, stderr: "" };

const bundle = (outfile, options) =>
  build({ absWorkingDir: cwd, entryPoints: ["src/main.ts"], bundle: true, platform: "node", outfile, ...options });

test("tsc and plain Node, with the option types of a third party merged in", () => {
  write(
    "src/types.ts",
    `import { minimize, optimizers } from "ketwork/solvers";
     import "./plugin/index.js";
     optimizers.get("cma-es", { population: 8 });
     // @ts-expect-error
     optimizers.get("cma-es", { population: "8" });
     // @ts-expect-error
     minimize(([x]) => x, [0], { optimizer: { name: "cma-es", populaton: 8 } });
     // @ts-expect-error
     optimizers.get("adam", { population: 8 });`,
  );
  expect(tsc([], { cwd })).toEqual({ status: 0, stdout: "", stderr: "" });
  expect(node(["dist/main.js"], { cwd })).toEqual(success);
});

test("tsx", () => {
  expect(node([tool("tsx/dist/cli.mjs"), "src/main.ts"], { cwd })).toEqual(success);
});

test("tsx in a project that is CommonJS", () => {
  cpSync(join(cwd, "src"), join(cwd, "src-commonjs/src"), { recursive: true });
  write("src-commonjs/package.json", {});
  write("src-commonjs/tsconfig.json", readFileSync(join(plugin, "tsconfig.json"), "utf8"));
  expect(node([tool("tsx/dist/cli.mjs"), "src/main.ts"], { cwd: join(cwd, "src-commonjs") })).toEqual(success);
});

test.each(["forks", "threads"])("vitest, with %s", (pool) => {
  write(
    "job.spec.js",
    `import { expect, test } from "vitest";
     import { job } from "./src/job.js";
     test("job", async () => expect(await job()).toBe("${ANSWER}"));`,
  );
  const { status, stdout } = node(
    [tool("vitest/vitest.mjs"), "run", "job.spec", "--pool", pool, "--reporter=tap-flat"],
    { cwd },
  );
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^ok 1 - job\.spec\.js > job/m)]);
});

test.runIf(process.features.require_module)("require gives the same objects as import", () => {
  write(
    "main.cjs",
    `const entries = Object.keys(require("ketwork/package.json").exports).filter((entry) => !entry.endsWith(".json"));
     const required = entries.map((entry) => require("ketwork" + entry.slice(1)));
     const { parseQasm, sample } = required[0];
     import("ketwork").then((same) => console.log(same.sample === sample, sample(parseQasm("qubit q; x q;")).count("1")));`,
  );
  expect(node(["main.cjs"], { cwd })).toMatchObject({ status: 0, stdout: "true 1000\n" });
});

test("an external of a minified esbuild bundle", async () => {
  await bundle("external.mjs", { format: "esm", external: ["ketwork"], minify: true });
  expect(node(["external.mjs"], { cwd })).toEqual(success);
});

test.runIf(process.features.require_module)("an external of a CommonJS bundle", async () => {
  await bundle("external.cjs", { format: "cjs", external: ["ketwork"] });
  expect(node(["external.cjs"], { cwd })).toMatchObject({ status: 0, stdout: success.stdout });
});

test.each(["esm", "cjs"])("a bundle that swallows it says to make it external (%s)", async (format) => {
  const outfile = format === "esm" ? "whole.mjs" : "whole.cjs";
  await bundle(outfile, { format, logLevel: "error" });
  expect(node([outfile], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/KetworkError.*as external/),
  });
});
