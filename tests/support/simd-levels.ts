import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const addon = fileURLToPath(new URL("../../build/Release/ketwork.node", import.meta.url));

/** Asks in another process, so that this one can still choose its level. */
export function machineHasSimd(level) {
  const script = `process.stdout.write(require(${JSON.stringify(addon)}).machine.info().simd)`;
  const env = { ...process.env, KETWORK_SIMD: level };
  const { stdout, stderr } = spawnSync(process.execPath, ["-e", script], { env, encoding: "utf8" });
  if (stdout !== level && !stderr.includes("which this processor lacks")) throw new Error(stderr);
  return stdout === level;
}
