import { open, realpath, rm, stat } from "node:fs/promises";
import { setTimeout } from "node:timers/promises";
import { fileError } from "./files.js";

const RETRY_MS = 20;

/** A lock is held for one read and one write. One that stays for this long was left by a process that died. */
const STALE_MS = 10_000;

async function tryToCreate(lock: string, path: string): Promise<boolean> {
  try {
    await (await open(lock, "wx")).close();
    return true;
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === "EEXIST") return false;
    throw fileError("write", path, cause);
  }
}

/** Waits by its own clock, since that of a shared disk may differ. */
async function acquire(lock: string, path: string): Promise<void> {
  let holder: number | undefined;
  let since = 0;
  while (!(await tryToCreate(lock, path))) {
    const madeAt = (await stat(lock).catch(() => undefined))?.mtimeMs ?? 0;
    if (madeAt !== holder) [holder, since] = [madeAt, performance.now()];
    if (performance.now() - since < STALE_MS) await setTimeout(RETRY_MS);
    else await release(lock, path);
  }
}

function release(lock: string, path: string): Promise<void> {
  return rm(lock, { force: true }).catch((cause) => Promise.reject(fileError("write", path, cause)));
}

/** Runs `work` while no other job, in any process, does so for the same file. The lock is the file `<path>.lock`. */
export async function whileLocked(path: string, work: () => Promise<void>): Promise<void> {
  const lock = `${await realpath(path).catch(() => path)}.lock`;
  await acquire(lock, path);
  try {
    await work();
  } finally {
    await release(lock, path);
  }
}
