import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll } from "vitest";
import { node, projectRoot } from "./cli.js";

export const tool = (path) => join(projectRoot, "node_modules", path);
export const tsc = (args, options = {}) => node([tool("typescript/bin/tsc"), ...args], options);

/** An application's folder outside the checkout, with these packages linked into it. It goes when the tests end. */
export function temporaryProject(packages = ["ketwork"]) {
  const cwd = realpathSync(mkdtempSync(join(tmpdir(), "ketwork-")));
  afterAll(() => rmSync(cwd, { recursive: true }));
  const place = (name) => {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    return join(cwd, name);
  };
  /** Writes text as it is, and anything else as JSON. Returns the file's path. */
  const write = (name, content) => {
    writeFileSync(place(name), typeof content === "string" ? content : JSON.stringify(content));
    return join(cwd, name);
  };
  write("package.json", { private: true, type: "module" });
  for (const name of packages) {
    symlinkSync(name === "ketwork" ? projectRoot : tool(name), place(`node_modules/${name}`), "junction");
  }
  return { cwd, write };
}

/** Puts a copy of the built package, with its dependencies but no addon, at `folder`. */
export function copyOfKetwork(folder) {
  const filter = (path) => !path.endsWith(".d.ts");
  for (const part of ["package.json", "dist", "native/include", "scripts/install.js", "scripts/lib"]) {
    cpSync(join(projectRoot, part), join(folder, part), { recursive: true, filter });
  }
  symlinkSync(tool("."), join(folder, "node_modules"), "junction");
  return folder;
}
