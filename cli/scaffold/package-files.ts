import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { packageRoot } from "../../registry/package.js";
import type { Files } from "./write-folder.js";

export const PACKAGE_PREFIX = "ketwork-plugin-";

/** It has a folder of sources for each extension point, in which the plugin is called "my-plugin" and `MyPlugin`. */
const templates = (): string => join(packageRoot(), "examples", "templates");

const capitalizeWords = (name: string): string => name.replace(/[-_](.)/g, (_, letter) => letter.toUpperCase());
const dashWords = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
const toJson = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;

export function templatePoints(): string[] {
  return readdirSync(templates()).map(capitalizeWords);
}

function sources(point: string, name: string): Files {
  const folder = join(templates(), dashWords(point));
  // The suffix keeps a name such as "decoder" or "map" from hiding a class that the source uses.
  const className = `${capitalizeWords(`-${name}`)}Plugin`.replace(/PluginPlugin$/, "Plugin");
  const rename = (text: string): string =>
    text.replace(/my-plugin|MyPlugin/g, (found) => (found === "my-plugin" ? name : className));
  return Object.fromEntries(
    readdirSync(folder).map((file) => [`src/${file}`, rename(readFileSync(join(folder, file), "utf8"))]),
  );
}

function manifest(name: string, directory: string): object {
  const { version, engines, devDependencies } = JSON.parse(readFileSync(join(packageRoot(), "package.json"), "utf8"));
  return {
    name: PACKAGE_PREFIX + name,
    version: "0.1.0",
    keywords: ["ketwork-plugin"],
    type: "module",
    exports: "./dist/index.js",
    files: ["dist", "!dist/*.test.*"],
    engines,
    ketwork: { apiVersion: 1 },
    scripts: { build: "tsc", prepack: "tsc", test: "tsc && node --test dist/conformance.test.js" },
    peerDependencies: { ketwork: `^${version}` },
    devDependencies: {
      "@types/node": devDependencies["@types/node"],
      // A link, so that an application which links the plugin in turn still has one copy.
      ketwork: `file:${relative(directory, packageRoot()).replaceAll("\\", "/")}`,
      typescript: devDependencies.typescript,
    },
  };
}

const TSCONFIG = {
  compilerOptions: {
    target: "ES2023",
    module: "NodeNext",
    types: ["node"],
    strict: true,
    experimentalDecorators: true,
    skipLibCheck: true,
    declaration: true,
    rootDir: "src",
    outDir: "dist",
  },
  include: ["src"],
};

function readme(point: string, name: string): string {
  return `# ${PACKAGE_PREFIX}${name}

Provides \`${name}\` at Ketwork's extension point \`${point}\`. The code is in \`src/index.ts\`.

\`\`\`sh
npm install
npm test                                               # builds it, and runs the conformance kit
npx ketwork plugins ${point} --plugin ./dist/index.js
\`\`\`

An application installs this package, and then calls \`await discoverPlugins()\`, or passes the default export to
\`use\`. The \`ketwork\` command finds it unasked.

The development dependency \`ketwork\` is a link to the copy that wrote this package. Before others work on it, replace
that with a version, a tarball or a git URL.
`;
}

/** A package for `directory` that builds, and passes its point's conformance kit. */
export function packageFiles(point: string, name: string, directory: string): Files {
  return {
    "package.json": toJson(manifest(name, directory)),
    "tsconfig.json": toJson(TSCONFIG),
    "README.md": readme(point, name),
    ".gitignore": "node_modules/\ndist/\n",
    ...sources(point, name),
  };
}
