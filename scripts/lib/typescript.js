import { chmodSync, rmSync } from "node:fs";
import { join } from "node:path";
import { binOf, fail, root, succeeds } from "./process.js";

/** Starts from an empty `dist`, so that a deleted source leaves nothing behind to be packed. */
export function buildTypeScript() {
  rmSync(join(root, "dist"), { recursive: true, force: true });
  if (!succeeds(process.execPath, [binOf("typescript", "tsc")])) fail("the TypeScript did not compile.");
  chmodSync(join(root, "dist", "cli", "main.js"), 0o755);
}
