import { chmodSync, rmSync } from "node:fs";
import { join } from "node:path";
import { binOf, fail, root, succeeds } from "./process.js";

/** tsc writes the declarations and rolldown the code, into an empty `dist`, so that nothing stale is packed. */
export function buildTypeScript() {
  rmSync(join(root, "dist"), { recursive: true, force: true });
  if (!succeeds(process.execPath, [binOf("typescript", "tsc")])) fail("the TypeScript did not compile.");
  if (!succeeds(process.execPath, [join(root, "scripts", "bundle.js")])) fail("the TypeScript did not bundle.");
  chmodSync(join(root, "dist", "cli", "main.js"), 0o755);
}
