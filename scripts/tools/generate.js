// Writes the API report and the plugin reference from the built package.
//   --check          writes nothing, and fails if they are out of date
//   --allow-removal  lets a name go that was never deprecated
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { readGenerated, staleFiles, unannouncedRemovals, writeGenerated } from "../lib/generated-files.js";
import { fail, root } from "../lib/process.js";
import { apiReports } from "./api-report.js";
import { commandReport } from "./command-report.js";
import { pluginReference } from "./plugin-reference.js";

const { values: flags } = parseArgs({ options: { check: { type: "boolean" }, "allow-removal": { type: "boolean" } } });

/** @type {Record<string, string>} */
const fresh = {
  ...apiReports(),
  "api/command-line.txt": commandReport(),
  "docs/plugin-reference.md": pluginReference(),
};
const kept = readGenerated(root);
const stale = staleFiles(kept, fresh);

if (flags.check) {
  for (const path of stale) {
    spawnSync("diff", ["-uN", join(root, path), "-"], { input: fresh[path] ?? "", stdio: ["pipe", 2, 2] });
  }
  if (stale.length > 0) {
    fail(`${stale.join(", ")} would change. If that is meant, commit what \`npm run generate\` writes.`);
  }
  console.log("The API report and the plugin reference are up to date.");
} else {
  const removed = flags["allow-removal"] ? [] : unannouncedRemovals(kept, fresh);
  if (removed.length > 0) {
    fail(`these were never deprecated: ${removed.join(", ")}. If no release has them, add \`-- --allow-removal\`.`);
  }
  writeGenerated(root, stale, fresh);
  console.log(stale.length > 0 ? `Changed ${stale.join(", ")}.` : "Nothing changed.");
}
