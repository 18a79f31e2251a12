import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ketwork, projectRoot, runModule } from "../support/cli.js";
import { copyOfKetwork, temporaryProject } from "../support/project.js";

const pluginSource = (name) => `
  import { definePlugin } from "ketwork/plugin";
  import { Code, codes } from "ketwork/qec";
  const create = () => new Code({ stabilizers: ["ZZ"] });
  export default definePlugin({ name: "${name}", apiVersion: 1, provides: [codes.provide("${name}", { summary: "A.", create })] });
`;
const NEVER_RUN = 'console.log("its code ran");';

/** An application that has these packages installed, each as [source, fields of its package.json]. */
function application(
  packages,
  manifest = { dependencies: Object.fromEntries(Object.keys(packages).map((name) => [name, "1"])) },
) {
  const project = temporaryProject();
  project.write("package.json", manifest);
  for (const [name, [source, fields = { ketwork: { apiVersion: 1 } }]] of Object.entries(packages)) {
    project.write(`node_modules/${name}/package.json`, { name, type: "module", exports: "./main.js", ...fields });
    project.write(`node_modules/${name}/main.js`, source);
  }
  return project;
}

function discover({ cwd }, options = "{}") {
  const source = `
    import { discoverPlugins } from "ketwork";
    const names = (plugins) => plugins.map(({ name }) => name).join();
    console.log(await discoverPlugins(${options}).then(names, ({ code, message }) => code + " " + message));
  `;
  return runModule(source, { cwd }).stdout.trim();
}

describe("a sound application", () => {
  const app = application(
    {
      zeta: [pluginSource("zeta")],
      "@acme/scoped": [pluginSource("scoped"), { ketwork: { apiVersion: 1, addedLater: true } }],
      library: [NEVER_RUN, { ketwork: { plugin: "./lib/plugin.js" } }],
      ordinary: [NEVER_RUN, { dependencies: { indirect: "1" } }],
      indirect: [NEVER_RUN],
    },
    `\uFEFF${JSON.stringify({
      dependencies: { zeta: "1", ordinary: "1", ketwork: "1" },
      devDependencies: { "@acme/scoped": "1", zeta: "1" },
      optionalDependencies: { library: "1", absent: "1" },
    })}\r\n`,
  );
  app.write("node_modules/library/lib/plugin.js", pluginSource("library"));
  app.write("src/deep/file", "");
  const cwd = join(app.cwd, "src/deep");

  test("gets its own dependencies that declare the field, and runs no others, from any of its folders", () => {
    expect(discover({ cwd })).toBe("scoped,library,zeta");
    expect(discover({ cwd: projectRoot }, JSON.stringify({ directory: cwd }))).toBe("scoped,library,zeta");
  });

  test("has no plugin before it asks, and gets them only in the runtime that it names", () => {
    const { stdout } = runModule(
      `import { discoverPlugins, Runtime } from "ketwork";
       import { codes } from "ketwork/qec";
       const runtime = new Runtime();
       await discoverPlugins({ runtime });
       await discoverPlugins({ runtime });
       console.log(codes.isRegistered("zeta"), codes.in(runtime).get("zeta").numQubits);`,
      { cwd },
    );
    expect(stdout).toBe("false 2\n");
  });

  test("has them on the command line, unless it says --no-discover", () => {
    const codes = (...flags) => JSON.parse(ketwork(["plugins", "codes", "--json", ...flags], { cwd }).stdout).codes;
    expect(codes("--plugin", "zeta").at(-1)).toMatchObject({ name: "zeta", plugin: "zeta" });
    expect(codes("--no-discover").map(({ name }) => name)).not.toContain("zeta");
  });

  test("is told of a folder that is not there", () => {
    expect(discover(app, '{ directory: "nowhere" }')).toMatch(/^FILE_ERROR There is no folder "nowhere"/);
  });
});

describe.each([
  [
    "a later apiVersion",
    [NEVER_RUN, { ketwork: { apiVersion: 2 } }],
    /^INVALID_PLUGIN .*apiVersion 2.*takes 1\. Install/,
  ],
  ["that version in its code", ['export default { name: "bad", apiVersion: 2 };'], /^INVALID_PLUGIN .*apiVersion 2/],
  [
    "a malformed field",
    [NEVER_RUN, { ketwork: true }],
    /^INVALID_PLUGIN .*"ketwork" field in .*package\.json" must be/,
  ],
  ["code that throws", ['throw new Error("boom");'], /^PLUGIN_FAILED .*boom/],
  ["a syntax error", ["export default {"], /^PLUGIN_FAILED .*Unexpected end/],
  ["no default export", ["export const a = 1;"], /^INVALID_PLUGIN .*no default export/],
  ["no build", ["", { ketwork: {}, exports: "./dist/index.js" }], /^UNKNOWN_NAME .*dist.index\.js/],
  ["a name that is taken", [pluginSource("steane")], /^DUPLICATE_NAME .*already provides/],
])("a plugin with %s", (_, bad, message) => {
  const app = application({ bad, good: [pluginSource("good")] });

  test("is named, with the cause", () => {
    expect(discover(app)).toMatch(message);
    expect(discover(app)).toMatch(/^\w+ The dependency "bad" was not loaded\./);
  });

  test("is a warning on the command line, which still has the others", () => {
    const { status, stdout, stderr } = ketwork(["plugins", "codes", "--json"], app);
    expect([status, JSON.parse(stdout).codes.at(-1).name]).toEqual([0, "good"]);
    expect(stderr).toMatch(/^warning: The dependency "bad" was not loaded\..*\n$/);
  });
});

describe("a second copy of ketwork", () => {
  const app = application({ bundler: [`${pluginSource("bundler")} export { op } from "ketwork";`] });
  copyOfKetwork(join(app.cwd, "node_modules/bundler/node_modules/ketwork"));

  test("is found in a plugin, and both copies are named", () => {
    expect(discover(app)).toMatch(/second copy of ketwork \(.*bundler.node_modules.ketwork.*this one is .*npm dedupe/);
  });

  test("is mentioned when one of its objects is refused", () => {
    const { stderr } = runModule(
      `import { observe, parseQasm } from "ketwork";
       import { op } from "bundler";
       observe(parseQasm("qubit q;"), op\`Z0\`);`,
      app,
    );
    expect(stderr).toMatch(/KetworkError.*second copy of ketwork \(.*bundler.node_modules.ketwork/);
  });
});

describe("a package.json that is not JSON", () => {
  const app = application({}, "{ dependencies");
  test("is named", () =>
    expect(discover({ cwd: projectRoot }, JSON.stringify({ directory: app.cwd }))).toMatch(
      /^PARSE_ERROR .*package\.json" is not JSON/,
    ));
});
